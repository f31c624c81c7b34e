import { clamp, DEG_PER_RAD } from '../../../../physics/maths.ts';
import { GRAVITY_MPS2, SENSORS } from '../../../../physics/parameters.ts';
import { STATE_MASKS } from '../../../../protocol/navdata/state.ts';
import { type Fillers, milli, milliDeg } from './filler.ts';

const MILLI_G_PER_MPS2 = 1000 / GRAVITY_MPS2;
/** This scale comes from a captured full-mode packet of a 2.0, in which the x and y counts are also swapped. */
const MILLI_GAUSS_PER_LSB = -3.4;
/** The raw count at ground pressure comes from the same packet. The slope is assumed. */
const BAROMETER = { groundLsb: 39_148, paPerLsb: 3 };

const unsigned12 = (value: number): number => clamp(Math.round(value), 0, 4095);
const signed16 = (value: number): number => clamp(Math.round(value), -32_768, 32_767);

/** The options that report what the sensors read. */
export const SENSOR_FILLERS: Fillers = {
  rawMeasures(fields, { quadrotor: { sensors, battery }, calibration, profile }) {
    const { accelMps2: accel, gyroRadPerS: gyro } = sensors;
    const { accelerometerLsbPerMilliG: inverse, accelerometerOffsetMilliG: offset } = calibration;
    const x = accel.x * MILLI_G_PER_MPS2 - offset[0];
    const y = accel.y * MILLI_G_PER_MPS2 - offset[1];
    const z = accel.z * MILLI_G_PER_MPS2 - offset[2];
    fields.accelerometersLsb = [
      unsigned12(inverse[0] * x + inverse[1] * y + inverse[2] * z),
      unsigned12(inverse[3] * x + inverse[4] * y + inverse[5] * z),
      unsigned12(inverse[6] * x + inverse[7] * y + inverse[8] * z),
    ];

    // A 1.0 has analogue gyros, and samples two of them a second time at a higher gain.
    const analogue = profile.model === '1.0';
    const count = analogue ? unsigned12 : signed16;
    const { gyroOffsetLsb: zero, gyroRadPerSPerLsb: gain } = calibration;
    fields.gyrosLsb = [
      count(zero[0] + gyro.x / gain[0]),
      count(zero[1] + gyro.y / gain[1]),
      count(zero[2] + gyro.z / gain[2]),
    ];
    if (analogue) {
      const { gyro110OffsetLsb: fineZero, gyro110RadPerSPerLsb: fineGain } = calibration;
      fields.gyros110Lsb = [count(fineZero[0] + gyro.x / fineGain[0]), count(fineZero[1] + gyro.y / fineGain[1])];
    }

    fields.batteryMilliV = milli(battery.voltageV);
    fields.echoCount = sensors.sonarEcho ? 1 : 0;
    fields.altitudeMm = milli(sensors.sonarM);
  },

  physMeasures(fields, { quadrotor: { sensors, estimate } }) {
    const { x, y, z } = sensors.accelMps2;
    const rate = estimate.rateRadPerS;
    fields.accelerometersMilliG = [x * MILLI_G_PER_MPS2, y * MILLI_G_PER_MPS2, z * MILLI_G_PER_MPS2];
    fields.gyrosDegPerS = [rate.x * DEG_PER_RAD, rate.y * DEG_PER_RAD, rate.z * DEG_PER_RAD];
  },

  gyrosOffsets(fields, { quadrotor }) {
    const { x, y, z } = quadrotor.estimate.gyroBiasRadPerS;
    fields.offsetsDegPerS = [x * DEG_PER_RAD, y * DEG_PER_RAD, z * DEG_PER_RAD];
  },

  eulerAngles(fields, { quadrotor }) {
    const { x, y, z } = quadrotor.sensors.accelMps2;
    fields.pitchMilliDeg = milliDeg(Math.atan2(x, Math.sqrt(y * y + z * z)));
    fields.rollMilliDeg = milliDeg(Math.atan2(-y, -z));
  },

  pressureRaw(fields, { quadrotor }) {
    const { pressurePa } = quadrotor.sensors;
    fields.pressureLsb = Math.round(
      BAROMETER.groundLsb + (pressurePa - SENSORS.barometer.groundPa) / BAROMETER.paPerLsb,
    );
    fields.pressurePa = Math.round(pressurePa);
  },

  magneto(fields, { quadrotor: { sensors, estimate }, calibration }, { stateWord }) {
    const found = estimate.compass.offsetGauss;
    const offset = calibration.magnetoOffsetMilliGauss;
    const x = sensors.magneticGauss.x * 1000;
    const y = sensors.magneticGauss.y * 1000;
    const rectifiedX = x - found.x * 1000;
    const rectifiedY = y - found.y * 1000;
    // Calibrating by a turn on the spot cannot measure the vertical offset, and a captured packet leaves it
    // uncorrected.
    const rawZ = sensors.magneticGauss.z * 1000 + offset[2];
    fields.xLsb = signed16((y + offset[1]) / MILLI_GAUSS_PER_LSB);
    fields.yLsb = signed16((x + offset[0]) / MILLI_GAUSS_PER_LSB);
    fields.zLsb = signed16(rawZ / MILLI_GAUSS_PER_LSB);
    fields.rawMilliGauss = [x + offset[0], y + offset[1], rawZ];
    fields.rectifiedMilliGauss = [rectifiedX, rectifiedY, rawZ];
    fields.offsetMilliGauss = [offset[0] + found.x * 1000, offset[1] + found.y * 1000, 0];
    fields.calibrationOk = stateWord & STATE_MASKS.magnetoNeedsCalib ? 0 : 1;
    fields.headingDeg = estimate.compassYawRad * DEG_PER_RAD;
    fields.gyroHeadingDeg = estimate.gyroYawRad * DEG_PER_RAD;
    fields.fusedHeadingDeg = estimate.unwrappedYawRad * DEG_PER_RAD;
    fields.errorMeanMilliGauss = Math.sqrt(rectifiedX ** 2 + rectifiedY ** 2) - calibration.magnetoRadiusMilliGauss;
  },
};
