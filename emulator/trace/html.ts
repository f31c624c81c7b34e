import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { bundledFile, packageVersion } from '../../scenarios/files/package-file.ts';
import { escapeControlsInLines, escapeMarkup } from '../../scenarios/support/text.ts';
import type { CheckPage, FlightTrace, PageData } from './page-data.ts';

const HEAD =
  '<!doctype html>\n<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">';

export const runPageOf = (flight: FlightTrace): string => htmlOf({ release: packageVersion(), kind: 'run', flight });

export const checkPageOf = (check: CheckPage): string => htmlOf({ release: packageVersion(), kind: 'check', ...check });

/** Stands in for the page of a run that has no result. */
export function messagePageOf(title: string, message: string): string {
  const [heading, text] = [title, message].map((each) => escapeMarkup(escapeControlsInLines(each)));
  const style = 'color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; margin: 2rem; white-space: pre-line';
  return `${HEAD}<style>:root { ${style} }</style><title>${heading}</title><h1>${heading}</h1><p>${text}</p></html>`;
}

/**
 * One file that needs no server and no network. The page shows what a client sent and printed, so that is packed as
 * base64, and the browser is told to run nothing but our script.
 */
function htmlOf(data: PageData): string {
  const read = (name: string): string => readFileSync(bundledFile('report-page', name), 'utf8');
  const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  // Either of these would end the script element, or change how the browser finds its end.
  const script = read('main.js').replace(/<(?=\/script|!--)/gi, '\\x3c');
  const style = read('main.css');
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)} 'wasm-unsafe-eval'`,
    `style-src ${hashOf(style)}`,
    'img-src data: blob:',
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return [
    HEAD,
    `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">`,
    '<title>ardrone-emulator</title><link rel="icon" href="data:,">',
    `<style>${style}</style>`,
    '<div id="app"></div><noscript>This page needs JavaScript to show the flight.</noscript>',
    `<script type="text/plain" id="page-data">${gzipSync(JSON.stringify(data)).toString('base64')}</script>`,
    `<script>${script}</script></html>`,
  ].join('\n');
}
