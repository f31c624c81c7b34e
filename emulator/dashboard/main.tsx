import { render } from 'preact';
import { App } from './app.tsx';
import { followEmulator } from './feed.ts';
import { listenToHands } from './flying/input-devices.ts';

followEmulator();
listenToHands();
render(<App />, document.body);
