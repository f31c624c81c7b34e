import { STEP_MS } from '../../../../physics/maths.ts';
import { ROTOR } from '../../../../physics/parameters.ts';
import { OPTIONS, type OptionName } from '../../../../protocol/navdata/options.ts';
import type { NavdataOptions } from '../../../../protocol/navdata/packet.ts';
import type { Profile } from '../../profiles.ts';
import { RADIUS_MILLI_GAUSS } from '../models/magnetometer.ts';

type FieldName<Name extends OptionName> = keyof (typeof OPTIONS)[Name]['fields'];

/**
 * Fields that are always 0, because a real drone leaves them at 0 or they report something that is not simulated.
 * `true` means every field of the option.
 */
const ZEROS: { [Name in OptionName]?: FieldName<Name>[] | true } = {
  demo: ['verticalMmPerS', 'detectionRotation', 'detectionTranslation', 'detectionTagIndex'],
  physMeasures: ['supply3V3Lsb', 'epsonReferenceLsb'],
  references: ['inputYaw', 'inputSequence'],
  trims: ['yawRateMilliDegPerS'],
  rcReferences: true,
  pwm: [
    'plannedPitch',
    'plannedRoll',
    'plannedYaw',
    'plannedThrust',
    'motor1MilliA',
    'motor2MilliA',
    'motor3MilliA',
    'motor4MilliA',
  ],
  altitude: [
    'observerAccelerationMps2',
    'observerAltitudeM',
    'observerVector',
    'observerState',
    'estimatorVector',
    'estimatorState',
  ],
  visionRaw: ['translationZ'],
  visionOf: true,
  vision: ['miscellaneous', 'newRawPicture', 'goldDefined', 'goldReset', 'goldX', 'goldY'],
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
  windSpeed: ['state5', 'state6', 'magnetoDebug1', 'magnetoDebug2', 'magnetoDebug3'],
  kalmanPressure: ['multisineControl', 'thrustAltitude', 'multisineActive', 'multisineStarted'],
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
  rawMeasures: { echoInitFlag: 1 },
  pwm: {
    motor1Saturation: ROTOR.maximumPwm,
    motor2Saturation: ROTOR.maximumPwm,
    motor3Saturation: ROTOR.maximumPwm,
    motor4Saturation: ROTOR.maximumPwm,
  },
  watchdog: { loopPeriodUs: STEP_MS * 1000 },
  magneto: { state: 2, radiusMilliGauss: RADIUS_MILLI_GAUSS },
};

const MODEL_VALUES: Record<Profile['model'], NavdataOptions> = {
  '2.0': {
    demo: { frameCount: 0 },
    rawMeasures: { gyros110Lsb: [] },
    physMeasures: { idgReferenceLsb: 0 },
    vision: { state: 2, deltaRoll: 0, deltaPitch: 0, deltaYaw: 0 },
    videoStream: { quantiser: 0 },
  },
  '1.0': {
    demo: { droneTranslationMm: [] },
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
  const constantsOf = (option: OptionName): object => {
    const zeros: string[] | true = ZEROS[option] ?? [];
    const zeroed = Object.entries(OPTIONS[option].fields).filter(([name]) => zeros === true || zeros.includes(name));
    return {
      ...Object.fromEntries(zeroed.map(([name, { count }]) => [name, count === 1 ? 0 : []])),
      ...VALUES[option],
      ...MODEL_VALUES[profile.model][option],
    };
  };
  return Object.fromEntries(profile.options.map((option) => [option, constantsOf(option)]));
}
