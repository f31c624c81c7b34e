import { note, warning } from './declaration.ts';

export const FLIGHT_FINDINGS = {
  'left-in-air': warning(
    'A drone that is left in the air hovers, and drifts, until its battery is flat.',
    'Land in a handler that runs however the program ends, and repeat that REF until state bit 0 (flying) is clear.',
  ),
  'client-crash': warning(
    'The client cut the motors in the air, or flew the drone into something. No injected fault explains the crash.',
    'Land instead of setting REF bit 8, and keep clear of obstacles. If the mission needs more room, use the world "field".',
  ),
  'ref-fixed-bits': note(
    'REF lacks five bits that the developer guide says must be set. A 2.0 flies without them, but firmware from 2011 reportedly does not.',
    'Add 290717696 to the REF argument, if the client is to fly old firmware too.',
  ),
  'reserved-bits': warning(
    'A reserved bit of REF or of the PCMD flags is set. It does nothing here, but a real drone may act on it.',
    'Send REF as 290717696, plus 512 to fly and 256 for an emergency. Keep the PCMD flags an integer from 0 to 7.',
  ),
  'stick-out-of-range': warning(
    'A PCMD value below -1 or above 1 is clamped.',
    'Keep roll, pitch, gaz and yaw within -1..1, encoded as 32-bit floats.',
  ),
  'stick-not-a-number': warning(
    'A PCMD value that is NaN (not a number) cuts the motors in flight. This rests on one report from a real drone.',
    'Check each value before sending it. A missing argument, or 0 divided by 0, gives NaN.',
  ),
  'tilt-without-flag': warning(
    'Roll and pitch are not used while bit 0 of the PCMD flags is clear.',
    'Set the flags to 1 to tilt, and to 0 to hover.',
  ),
  'combined-yaw-off': note(
    'The combined-yaw flag does nothing unless the configuration allows it.',
    'Write 3 to control:control_level for turns by roll, or leave flag bit 1 clear.',
  ),
  'absolute-control-refused': warning(
    "Without a usable heading, the absolute-control flag is ignored and tilt follows the drone's own nose.",
    'On a 2.0, send PCMD_MAG with the heading of the controller and an accuracy of 0 or more.',
  ),
  'takeoff-in-emergency': warning(
    'A drone in emergency does not take off.',
    'Watch state bit 31; to clear it, send a REF with bit 8 clear and then one with bit 8 set.',
  ),
  'takeoff-low-battery': warning(
    'A drone with a low battery does not take off, and gives no error.',
    'Check state bit 15 before take-off, and tell the user to change the battery.',
  ),
  'takeoff-software-fault': warning(
    'A drone with a software fault does not take off.',
    'Check state bit 14 before take-off, and tell the user to restart the drone.',
  ),
  'emergency-persists': warning(
    'An emergency is not cleared while its cause is still there.',
    'Remove the cause that the state bits name, then send a REF with bit 8 clear and one with bit 8 set.',
  ),
  'emergency-toggled': warning(
    'Each time REF bit 8 changes from 0 to 1, the emergency turns on or off. After many such changes, it may be in either state.',
    'Set bit 8 in every REF until state bit 31 changes, and send no REF without it meanwhile.',
  ),
  'trim-in-flight': warning('FTRIM is ignored in flight.', 'Send FTRIM on level ground, before take-off.'),
  'calibration-refused': warning(
    'CALIB works only for device 0, the magnetometer of a 2.0, and only in flight.',
    'Take off, wait for the hover, then send AT*CALIB=sequence,0.',
  ),
  'animation-refused': warning(
    'A flight animation works only in flight. A flip also needs enough battery and height.',
    'Wait for the hover first. For a flip, climb higher and check the battery.',
  ),
  'animation-too-short': warning(
    'A flight animation of a few milliseconds moves nothing.',
    "Give the duration in milliseconds. The developer guide's example, 3,2, should be 3,2000.",
  ),
  'waypoint-not-flown': warning(
    'The drone flies to a waypoint only with a GPS fix, and never above its ceiling.',
    'Check gps_plugged and gps_state in navdata first, and raise control:altitude_max if needed.',
  ),
  'trim-on-slope': warning(
    'FTRIM takes the present tilt to be level, so a drone that was trimmed on a slope drifts.',
    'Send FTRIM on level ground.',
  ),
};
