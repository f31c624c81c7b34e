import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const FOLDERS = (process.env.PATH ?? '').split(delimiter);
const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** Requests for it are answered inside the test, and reach no socket. */
const ORIGIN = 'http://localhost';

const chromiumPath =
  process.env.CHROMIUM_PATH || NAMES.flatMap((name) => FOLDERS.map((folder) => join(folder, name))).find(existsSync);

/** Tests that need Chromium skip without it. It is found on PATH, or named by CHROMIUM_PATH. */
export const hasBrowser = chromiumPath !== undefined;

const DISABLED_FEATURES = [
  // Parts of Chromium's own window are web pages. Loading them for each test costs more than the page under test does.
  'InitialWebUI',
  'PreloadTopChromeWebUI',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'WebUIOmniboxPopup',
  'WebUIReloadButton',
  // This list replaces Playwright's, so it repeats the entries that matter here.
  'AimEnabled',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
];

/** A headless Chromium with WebGL in software, as on a machine with no graphics card. It can reach only loopback. */
export async function launchBrowser() {
  const { chromium } = await import('playwright-core');
  return chromium.launch({
    executablePath: chromiumPath,
    args: [
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      // Chromium would also draw the page itself on the imitated graphics card, which takes many times longer.
      '--disable-gpu-compositing',
      '--disable-gpu-rasterization',
      '--disable-accelerated-2d-canvas',
      `--disable-features=${DISABLED_FEATURES}`,
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--no-first-run',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
    ],
  });
}

/** Pass this to `page.addInitScript`, and the page finds no WebGL. */
export function hideWebGl() {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
    return kind === 'webgl2' ? null : getContext.call(this, kind, ...rest);
  };
}

/** An empty page that can import the checkout's files by their paths, such as `/dist/emulator/scene/scene.js`. */
export async function openModulePage(browser) {
  const imports = {
    three: '/node_modules/three/build/three.module.js',
    'cannon-es': '/node_modules/cannon-es/dist/cannon-es.js',
  };
  const body = `<!doctype html><script type="importmap">${JSON.stringify({ imports })}</script>`;
  const page = await browser.newPage();
  await page.route('**', (route) => {
    const { origin, pathname } = new URL(route.request().url());
    const path = join(ROOT, pathname);
    if (origin !== ORIGIN || !existsSync(path)) return route.abort();
    return route.fulfill(pathname === '/' ? { contentType: 'text/html', body } : { path });
  });
  await page.goto(ORIGIN);
  return page;
}

/** Returns a handle to a `WebGlCamera` in the page. */
export function openWebGlCamera(page, world, settings) {
  // As text, because Vitest rewrites any `import()` that it can see.
  const parameters = `${JSON.stringify(world)}, ${JSON.stringify(settings)}`;
  return page.evaluateHandle(
    `import('/test/support/webgl-camera.mjs').then(({ WebGlCamera }) => new WebGlCamera(${parameters}))`,
  );
}
