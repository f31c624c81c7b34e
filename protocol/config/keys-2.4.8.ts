import { defineKeys, type KeyChanges } from './key-rows.ts';

/**
 * Taken from the settings file of a drone on 2.4.8. For the added keys, the type, access, category and position in the
 * dump are assumed. So are the defaults of localtime_zone, flying_camera_mode, flying_camera_enable and rescue.
 */
export const CHANGES_2_4_8: KeyChanges = {
  defaults: {
    'general:num_version_mb': '34',
    'general:num_version_soft': '2.4.8',
    'general:soft_build_date': '2013-09-16 14:49',
  },
  added: defineKeys({
    common: [
      ['general:gps_soft', 'string', 'r', '0.0'],
      ['general:gps_hard', 'string', 'r', '0.0'],
      ['general:localtime_zone', 'string', 'rw', '+0000'],
      ['general:timezone', 'string', 'rw', '+0000'],
      ['general:battery_type', 'int', 'rw', '0'],
      ['general:gps_soft_update', 'string', 'r', '4.1.2-P6'],
      ['video:exposure_mode', 'string', 'rw', '0,0,0,0'],
      ['video:saturation_mode', 'int', 'rw', '0'],
      ['video:whitebalance_mode', 'string', 'rw', '0,0'],
      ['flightplan:default_validation_radius', 'float', 'rw', '3.0000000e+00'],
      ['flightplan:default_validation_time', 'float', 'rw', '1.0000000e-03'],
      ['flightplan:max_distance_from_takeoff', 'int', 'rw', '1000'],
      ['flightplan:gcs_ip', 'int', 'rw', '3'],
      ['flightplan:video_stop_delay', 'int', 'rw', '10'],
      ['flightplan:low_battery_go_home', 'bool', 'rw', 'FALSE'],
      ['flightplan:automatic_heading', 'bool', 'rw', 'TRUE'],
      ['flightplan:com_lost_action_delay', 'int', 'rw', '0'],
      ['flightplan:altitude_go_home', 'float', 'rw', '0.0000000e+00'],
      ['flightplan:mavlink_js_roll_left', 'string', 'rw', 'x-'],
      ['flightplan:mavlink_js_roll_right', 'string', 'rw', 'x+'],
      ['flightplan:mavlink_js_pitch_front', 'string', 'rw', 'y+'],
      ['flightplan:mavlink_js_pitch_back', 'string', 'rw', 'y-'],
      ['flightplan:mavlink_js_yaw_left', 'string', 'rw', '4'],
      ['flightplan:mavlink_js_yaw_right', 'string', 'rw', '5'],
      ['flightplan:mavlink_js_go_up', 'string', 'rw', '0'],
      ['flightplan:mavlink_js_go_down', 'string', 'rw', '1'],
      ['flightplan:mavlink_js_inc_gains', 'string', 'rw', '6'],
      ['flightplan:mavlink_js_dec_gains', 'string', 'rw', '7'],
      ['flightplan:mavlink_js_select', 'string', 'rw', '8'],
      ['flightplan:mavlink_js_start', 'string', 'rw', '9'],
      ['rescue:rescue', 'int', 'rw', '0'],
    ],
    session: [
      ['control:flying_camera_mode', 'string', 'rw', '0,0,0,0,0,0,0,0,0,0', 'volatile'],
      ['control:flying_camera_enable', 'bool', 'rw', 'FALSE', 'volatile'],
      ['gps:accuracy', 'double', 'rw', '0.0000000000000000e+00'],
    ],
  }),
};
