import { DEG_PER_RAD, STEP_S } from '../../../../physics/maths.ts';
import { SENSORS } from '../../../../physics/parameters.ts';
import { DETECTION_SOURCES, MAX_DETECTIONS, TAG_TYPES } from '../../../../protocol/detection.ts';
import type { Detection } from '../../detection.ts';
import { USB_KEY_KILOBYTES } from '../../usb-key.ts';
import { LastPicture } from '../models/last-picture.ts';
import { TiltReferences } from '../models/tilt-references.ts';
import { reportedMotion } from '../reported-motion.ts';
import type { FirmwareStatus } from '../status.ts';
import { type FillerSource, type Fillers, milli, packTime, turned } from './filler.ts';

const PICTURE_PERIOD_S = SENSORS.flow.periodSteps * STEP_S;
/** Bits of the `hdvideo_state` field (SDK navdata_common.h). */
const USB_BITS = { present: 1 << 8, recording: 1 << 9, full: 1 << 10 };
const ORIENTED = new Set<Detection['type']>(['orientedRoundel', 'blackRoundel']);

/**
 * Estimates the size of a frame from the settings. The encoder's real figure would make navdata differ from run to run.
 */
function nominalFrameBytes({ config, profile }: FillerSource, status: FirmwareStatus): number {
  // On a 1.0, the key is in bytes per frame.
  if (profile.model === '1.0') return config.number('video:bitrate');
  return Math.round((status.liveKbitPerS * 1000) / 8 / profile.framesPerS);
}

/** The options that report optical flow, tags and the video stream. */
export const CAMERA_FILLERS: Fillers = {
  visionRaw(fields, { quadrotor }) {
    const { x, y } = quadrotor.sensors.flowMps;
    fields.translationX = x * 1000;
    fields.translationY = y * 1000;
  },

  vision(fields, { quadrotor, profile, models, headingErrorRad }) {
    const { roll, pitch } = models.use(TiltReferences);
    const picture = models.use(LastPicture);
    // Unlike the speeds in `demo`, these are reported from the moment the motors start.
    const { forwardMps, rightMps, climbMps } =
      quadrotor.autopilot.mode === 'spinningUp' ? quadrotor.estimate : reportedMotion(quadrotor);
    fields.rollTrimRad = roll.positionTermRad;
    fields.rollReferenceRad = roll.speedTermRad;
    fields.pitchTrimRad = pitch.positionTermRad;
    fields.pitchReferenceRad = pitch.speedTermRad;
    fields.capturePitchRad = picture.pitchRad;
    fields.captureRollRad = picture.rollRad;
    fields.captureYawRad = turned(picture.yawRad, headingErrorRad());
    fields.captureAltitudeMm = milli(picture.heightM);
    // The SDK says that this field is packed like the time option, but only a captured 1.0 packet agrees.
    fields.captureTimeMs = profile.model === '1.0' ? packTime(picture.clockMs) : picture.clockMs;
    fields.bodyVelocityMmPerS = [forwardMps * 1000, rightMps * 1000, 0 - climbMps * 1000];
    if (profile.model === '2.0') return;
    const rate = quadrotor.estimate.rateRadPerS;
    fields.deltaRoll = rate.x * PICTURE_PERIOD_S;
    fields.deltaPitch = rate.y * PICTURE_PERIOD_S;
    fields.deltaYaw = rate.z * PICTURE_PERIOD_S;
  },

  visionDetect(fields, { profile }, { detections }) {
    if (detections.length === 0 && fields.count === 0) return;
    const slots = (read: (detection: Detection) => number): number[] =>
      Array.from({ length: MAX_DETECTIONS }, (_, slot) => (slot < detections.length ? read(detections[slot]) : 0));
    fields.count = detections.length;
    fields.type = slots(
      ({ source, type }) => (DETECTION_SOURCES[source] << 16) | (profile.reportsTagType ? TAG_TYPES[type] : 0),
    );
    fields.centreX = slots(({ x }) => milli(x));
    fields.centreY = slots(({ y }) => milli(y));
    fields.width = slots(({ width }) => milli(width));
    fields.height = slots(({ height }) => milli(height));
    fields.distanceCm = slots(({ distanceM }) => Math.round(distanceM * 100));
    fields.orientationDeg = slots(({ type, orientationRad }) =>
      ORIENTED.has(type) ? orientationRad * DEG_PER_RAD : 0,
    );
    fields.cameraSource = slots(({ source }) => DETECTION_SOURCES[source]);
  },

  videoStream(fields, source, status) {
    fields.frameBytes = Math.max(nominalFrameBytes(source, status), 0);
    fields.frameNumber = status.frameNumber;
    fields.commandSequence = status.commandSequence;
  },

  hdvideoStream(fields, _, { usb }) {
    const { present, recording, full } = USB_BITS;
    fields.state = usb ? present | (usb.isRecording ? recording : 0) | (usb.isFull ? full : 0) : 0;
    fields.usbSizeKilobytes = usb ? USB_KEY_KILOBYTES : 0;
    fields.usbFreeKilobytes = usb?.freeKilobytes ?? 0;
    fields.usbRemainingS = usb?.remainingS ?? 0;
  },
};
