import { DEG_PER_RAD } from '../../../../physics/maths.ts';
import { STATE_MASKS } from '../../../../protocol/navdata/state.ts';
import { Accelerometers } from '../models/accelerometers.ts';
import { Barometer } from '../models/barometer.ts';
import { Gyros } from '../models/gyros.ts';
import { Magnetometer } from '../models/magnetometer.ts';
import { SonarEchoes } from '../models/sonar-echoes.ts';
import { Temperature } from '../models/temperature.ts';
import { Voltmeter } from '../models/voltmeter.ts';
import { type Fillers, milli, milliDeg } from './filler.ts';

/** The options that report what the sensors read. */
export const SENSOR_FILLERS: Fillers = {
  rawMeasures(fields, { quadrotor: { sensors }, models }) {
    const gyros = models.use(Gyros);
    fields.accelerometersLsb = models.use(Accelerometers).countsLsb;
    fields.gyrosLsb = gyros.countsLsb;
    fields.gyros110Lsb = gyros.fineCountsLsb;
    fields.batteryMilliV = models.use(Voltmeter).milliV;

    const { echo, curve, nearSumLsb, gradientLsb } = models.use(SonarEchoes);
    fields.echoStartLsb = echo.startLsb;
    fields.echoEndLsb = echo.endLsb;
    fields.echoAssociation = echo.number;
    fields.echoDistanceLsb = echo.movedLsb;
    fields.curveTimeLsb = curve.timeLsb;
    fields.curveValueLsb = curve.signalLsb;
    fields.curveReferenceLsb = curve.thresholdLsb;
    fields.echoCount = sensors.sonarEcho ? 1 : 0;
    fields.echoSumLsb = nearSumLsb;
    fields.altitudeMm = milli(sensors.sonarM);
    fields.gradientLsb = gradientLsb;
  },

  physMeasures(fields, { models, profile }) {
    const temperature = models.use(Temperature);
    fields.accelerometerTemperatureDegC = temperature.accelerometerDegC;
    if (profile.model === '2.0') fields.gyroTemperatureLsb = temperature.gyroLsb;
    fields.accelerometersMilliG = models.use(Accelerometers).filteredMilliG;
    fields.gyrosDegPerS = models.use(Gyros).filteredDegPerS;
  },

  gyrosOffsets(fields, { models }) {
    const { offsetsDegPerS } = models.use(Gyros);
    // Real drones remove the yaw gyro's offset too, but always report it as 0.
    fields.offsetsDegPerS = [offsetsDegPerS[0], offsetsDegPerS[1], 0];
  },

  eulerAngles(fields, { models }) {
    const { tilt } = models.use(Accelerometers);
    fields.pitchMilliDeg = milliDeg(tilt.pitchRad);
    fields.rollMilliDeg = milliDeg(tilt.rollRad);
  },

  pressureRaw(fields, { models }) {
    const barometer = models.use(Barometer);
    fields.pressureLsb = Math.round(barometer.pressureLsb);
    // Above 44.7 °C this count wraps to a negative number, as it does on real drones.
    fields.temperatureLsb = Math.round(barometer.temperatureLsb);
    fields.temperatureDeciDegC = Math.round(barometer.temperatureDegC * 10);
    fields.pressurePa = Math.round(barometer.pressurePa);
  },

  magneto(fields, { quadrotor: { estimate }, models, headingErrorRad }, { stateWord }) {
    const magnetometer = models.use(Magnetometer);
    // The chip's x and y axes are the drone's y and x.
    fields.xLsb = magnetometer.countsLsb[1];
    fields.yLsb = magnetometer.countsLsb[0];
    fields.zLsb = magnetometer.countsLsb[2];
    fields.rawMilliGauss = magnetometer.rawMilliGauss;
    fields.rectifiedMilliGauss = magnetometer.rectifiedMilliGauss;
    fields.offsetMilliGauss = magnetometer.offsetMilliGauss;
    fields.calibrationOk = stateWord & STATE_MASKS.magnetoNeedsCalib ? 0 : 1;
    fields.headingDeg = magnetometer.compassHeadingRad * DEG_PER_RAD;
    fields.gyroHeadingDeg = magnetometer.gyroHeadingRad * DEG_PER_RAD;
    fields.fusedHeadingDeg = (estimate.unwrappedYawRad + headingErrorRad()) * DEG_PER_RAD;
    fields.errorMeanMilliGauss = magnetometer.errorMeanMilliGauss;
    fields.errorVarianceMilliGauss2 = magnetometer.errorVarianceMilliGauss2;
  },
};
