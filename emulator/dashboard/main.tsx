import { render } from 'preact';
import { App } from './app.tsx';
import { followEmulator } from './feed.ts';
import { listenToInputDevices } from './flying/input-devices.ts';

followEmulator();
listenToInputDevices();
render(<App />, document.body);
