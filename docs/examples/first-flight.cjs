const arDrone = require('ar-drone');

const client = arDrone.createClient({ ip: process.env.ARDRONE_HOST ?? '127.0.0.1' });

client.takeoff();
client
  .after(8000, () => client.front(0.15))
  .after(5000, () => client.stop())
  .after(2000, () => client.land())
  .after(4000, () => process.exit());
