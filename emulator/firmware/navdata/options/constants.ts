import { STEP_MS } from '../../../../physics/maths.ts';
import { ROTOR } from '../../../../physics/parameters.ts';
import { OPTIONS, type OptionName } from '../../../../protocol/navdata/options.ts';
import type { NavdataOptions } from '../../../../protocol/navdata/packet.ts';
import type { Profile } from '../../profiles.ts';
import { calibrationOf } from './calibration.ts';

type FieldName<Name extends OptionName> = keyof (typeof OPTIONS)[Name]['fields'];

/**
 * Fields that are always 0, because a real drone leaves them at 0 or they report something that is not simulated.
 * `true` means every field of the option.
 */
const ZEROS: { [Name in OptionName]?: FieldName<Name>[] | true } = {
  demo: ['verticalMmPerS', 'detectionRotation', 'detectionTranslation', 'detectionTagIndex'],
  rawMeasures: ['echoStartLsb', 'echoEndLsb', 'echoDistanceLsb', 'curveValueLsb'],
  physMeasures: ['supply3V3Lsb', 'epsonReferenceLsb'],
  references: [
    'modelPitchRad',
    'modelRollRad',
    'forwardGain',
    'rightGain',
    'gainMode',
    'inputTime',
    'inputYaw',
    'inputYawAccuracy',
  ],
  trims: ['yawRateMilliDegPerS'],
  rcReferences: ['ag'],
  pwm: ['plannedPitch', 'plannedRoll', 'plannedYaw', 'plannedThrust', 'altitudeProportional', 'altitudeDerivative'],
  altitude: ['observerState', 'estimatorVector', 'estimatorState'],
  visionOf: true,
  vision: [
    'miscellaneous',
    'rollTrimRad',
    'rollReferenceRad',
    'pitchTrimRad',
    'pitchReferenceRad',
    'goldDefined',
    'goldReset',
    'goldX',
    'goldY',
  ],
  visionPerf: true,
  trackersSend: true,
  visionDetect: ['rotation', 'translation'],
  adcDataFrame: true,
  videoStream: [
    'commandGapMeanMs',
    'commandGapVariance',
    'commandQuality',
    'bitrate',
    'desiredBitrate',
    'data1',
    'data2',
    'data3',
    'data4',
    'data5',
    'tcpQueueLevel',
    'fifoQueueLevel',
  ],
  games: true,
  windSpeed: ['state3', 'state4', 'state5', 'state6', 'magnetoDebug1', 'magnetoDebug2', 'magnetoDebug3'],
  kalmanPressure: [
    'pwmBiasMps2',
    'pressureBiasPa',
    'innovationSumMm',
    'multisineControl',
    'multisineActive',
    'multisineStarted',
  ],
  hdvideoStream: ['storageQueuePackets', 'storageQueueKilobytes', 'frameNumber'],
  wifi: true,
  zimmu3000: true,
  gps: [
    'trajectoryX',
    'referenceX',
    'trajectoryY',
    'referenceY',
    'pitchProportional',
    'rollProportional',
    'pitchIntegral',
    'rollIntegral',
    'pitchDerivative',
    'rollDerivative',
    'verticalDilution',
    'positionDilution',
    'magneticCourseDeg',
    'trajectoryVelocityX',
    'trajectoryVelocityY',
  ],
};

/** The literal numbers here and below come from captured packets (felixge/node-ar-drone and bklang/ARbDrone). */
const VALUES: NavdataOptions = {
  rawMeasures: {
    echoAssociation: 3758,
    curveReferenceLsb: 120,
    echoInitFlag: 1,
    echoSumLsb: 3_539_193,
    gradientLsb: 41,
  },
  physMeasures: { accelerometerTemperatureDegC: 45.3 },
  pwm: {
    motor1Saturation: ROTOR.maximumPwm,
    motor2Saturation: ROTOR.maximumPwm,
    motor3Saturation: ROTOR.maximumPwm,
    motor4Saturation: ROTOR.maximumPwm,
  },
  watchdog: { loopPeriodUs: STEP_MS * 1000 },
  pressureRaw: { temperatureLsb: 32_556, temperatureDeciDegC: 435 },
  magneto: { state: 2, errorVarianceMilliGauss2: 79.4 },
  kalmanPressure: { altitudeCovariance: 0.00052, pwmCovariance: 0.681, speedCovariance: 0.025 },
};

const MODEL_VALUES: Record<Profile['model'], NavdataOptions> = {
  '2.0': {
    demo: { frameCount: 0 },
    rawMeasures: { gyros110Lsb: [], curveTimeLsb: 21_423 },
    physMeasures: { gyroTemperatureLsb: 55_738, idgReferenceLsb: 0 },
    vision: { state: 2 },
    videoStream: { quantiser: 0 },
  },
  '1.0': {
    demo: { droneTranslationMm: [] },
    rawMeasures: { curveTimeLsb: 18_584 },
    physMeasures: { gyroTemperatureLsb: 1529, idgReferenceLsb: 1664 },
    vision: { state: 0 },
    videoStream: { quantiser: 31 },
  },
};

/**
 * Returns the value of every field that never changes, by option. Short arrays are padded with zeros when encoded. The
 * list in docs/drone/navdata.md is generated from this.
 */
export function constantFields(profile: Profile): NavdataOptions {
  const { magnetoRadiusMilliGauss } = calibrationOf(profile);
  const calibrated: NavdataOptions = {
    magneto: { radiusMilliGauss: magnetoRadiusMilliGauss },
  };
  const constantsOf = (option: OptionName): object => {
    const zeros: string[] | true = ZEROS[option] ?? [];
    const zeroed = Object.entries(OPTIONS[option].fields).filter(([name]) => zeros === true || zeros.includes(name));
    return {
      ...Object.fromEntries(zeroed.map(([name, { count }]) => [name, count === 1 ? 0 : []])),
      ...VALUES[option],
      ...MODEL_VALUES[profile.model][option],
      ...calibrated[option],
    };
  };
  return Object.fromEntries(profile.options.map((option) => [option, constantsOf(option)]));
}
