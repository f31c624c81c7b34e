// A flight of 20 s with ar-drone that passes the built-in scenarios, but for those that need video or a movement:
// ardrone-emulator exec --scenario reboot -- node docs/examples/careful.cjs
const arDrone = require('ar-drone');

const FLIGHT_MS = 20_000;
const SILENCE_MS = 1000;

function flyCarefully(client, onEnd) {
  // ar-drone writes this once, and does not look whether it arrived.
  let configuring = false;
  function configure() {
    configuring = true;
    client.config('general:navdata_demo', 'TRUE', (error) => {
      configuring = false;
      if (error) configure();
    });
  }
  configure();

  let goal = 'wait';
  function land() {
    if (goal === 'land') return;
    goal = 'land';
    client.land();
    // REF goes out every 30 ms, so some of these get through a bad link.
    setTimeout(onEnd, 10_000);
  }

  let silence;
  client.on('navdata', ({ droneState: state }) => {
    // ar-drone drops packets with lower numbers than the last, as are all those after a reboot.
    clearTimeout(silence);
    silence = setTimeout(() => {
      client._udpNavdatasStream._sequenceNumber = 0;
      // The drone may be rebooting, and would take off again if it were still told to fly.
      silence = setTimeout(() => goal === 'fly' && land(), SILENCE_MS);
    }, SILENCE_MS);
    // It also clears the ACK bit with a single datagram, which may be lost.
    if (state.controlCommandAck) client.ctrl(5, 0);
    if (state.navdataBootstrap && !configuring) configure();

    const stopped = goal === 'fly' && (state.emergencyLanding || state.navdataBootstrap);
    if (stopped || state.lowBattery || state.ultrasonicSensorDeaf) land();
    else if (goal === 'wait' && !state.emergencyLanding && !state.navdataBootstrap) {
      goal = 'fly';
      client.takeoff();
      setTimeout(land, FLIGHT_MS);
    }
  });
}

module.exports = flyCarefully;
if (require.main === module) {
  flyCarefully(arDrone.createClient({ ip: process.env.DEFAULT_DRONE_IP ?? '127.0.0.1' }), () => process.exit());
}
