const arDrone = require('ar-drone');

const client = arDrone.createClient({ ip: process.env.ARDRONE_HOST ?? '127.0.0.1' });
let landing = false;

function land() {
  landing = true;
  client.stop();
  client.land();
}

// After a second without navdata, land. Keep asking for 5 s, in case the link comes back.
const silence = setTimeout(() => {
  land();
  setTimeout(() => process.exit(), 5000);
}, 1000);

client.on('navdata', ({ droneState: state }) => {
  silence.refresh();
  if (state.lowBattery || state.ultrasonicSensorDeaf || state.emergencyLanding) land();
  // Exit only when the drone says that it is on the ground.
  if (landing && !state.flying) process.exit();
});

// Take off only after the handler above has seen the drone's state.
client.once('navdata', () => {
  client.takeoff();
  client
    .after(8000, () => landing || client.front(0.15))
    .after(5000, () => client.stop())
    .after(2000, land);
});
