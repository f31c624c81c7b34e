// The mission of fly.py, with the ar-drone package.
const client = require('ar-drone').createClient({ ip: process.env.ARDRONE_HOST });
const lengthS = Number(process.argv[2]);
const at = (timeS, action) => setTimeout(action, timeS * 1000);
let altitudeM = 0;
let holdsHeight = false;

client.config('general:navdata_demo', 'TRUE');
client.on('navdata', ({ demo }) => {
  altitudeM = demo?.altitude ?? altitudeM;
  if (holdsHeight) client.up(Math.min(0.5, 1.2 - altitudeM));
});
client.takeoff();
at(6, () => {
  holdsHeight = true;
});
at(8, () => client.clockwise(0.3));
at(11, () => {
  client.clockwise(0);
  client.front(0.1);
});
at(13, () => client.stop());
at(lengthS - 5, () => client.land());
at(lengthS, () => {
  console.log(`altitude ${altitudeM * 1000} mm`);
  process.exit();
});
