import { defineKeys, type KeyChanges } from './key-rows.ts';

/** Taken from a logged dump of an AR.Drone 1.0. For keys that a 2.0 lacks, the access rights are assumed. */
export const CHANGES_1_7_4: KeyChanges = {
  defaults: {
    'general:num_version_mb': '17',
    'general:num_version_soft': '1.7.4',
    'general:soft_build_date': '2011-07-13 09:52',
    'general:motor1_soft': '1.20',
    'general:motor1_hard': '3.0',
    'general:motor2_soft': '1.20',
    'general:motor2_hard': '3.0',
    'general:motor3_soft': '1.20',
    'general:motor3_hard': '3.0',
    'general:motor4_soft': '1.20',
    'general:motor4_hard': '3.0',
    'control:accs_offset': '{ -2.2353198e+03 1.9247540e+03 2.0844270e+03 }',
    'control:accs_gains':
      '{  1.0109735e+00 2.3000900e-02 4.1132037e-02  -4.2992691e-03 -9.9152333e-01 2.8609591e-02  1.2049361e-02 -6.9085114e-02 -9.8430282e-01 }',
    'control:gyros_offset': '{ 1.6490200e+03 1.6510120e+03 1.6575740e+03 }',
    'control:gyros_gains': '{ 6.9980328e-03 -7.0105256e-03 -3.7592391e-03 }',
    'control:gyros110_offset': '{ 1.6447460e+03 1.6526660e+03 }',
    'control:gyros110_gains': '{ 1.5487089e-03 -1.5530029e-03 }',
    'control:pwm_ref_gyros': '470',
    'control:flight_anim': '0',
    'network:ssid_single_player': 'ardrone_000000',
    'network:ssid_multi_player': 'ardrone_v1.7.4',
    'pic:pic_version': '100925505',
    'video:camif_fps': '15',
    'leds:leds_anim': '0',
    'video:bitrate': '6172',
  },
  added: defineKeys({
    common: [
      ['control:shield_enable', 'int', 'rw', '1'],
      ['control:brushless', 'bool', 'rw', 'TRUE'],
      ['network:secure', 'bool', 'rw', 'FALSE'],
      ['network:passkey', 'string', 'rw', ''],
      ['network:navdata_port', 'int', 'r', '5554'],
      ['network:video_port', 'int', 'r', '5555'],
      ['network:at_port', 'int', 'r', '5556'],
      ['network:cmd_port', 'int', 'r', '5559'],
      ['network:owner_ip_address', 'int', 'r', '0'],
      ['network:local_ip_address', 'int', 'r', '0'],
      ['network:broadcast_address', 'int', 'r', '0'],
    ],
    application: [['video:video_codec', 'int', 'rw-custom', '32']],
    profile: [['control:control_trim_z', 'float', 'rw', '0.0000000e+00']],
  }),
  order: `
    general: num_version_config num_version_mb num_version_soft soft_build_date motor1_soft motor1_hard
      motor1_supplier motor2_soft motor2_hard motor2_supplier motor3_soft motor3_hard motor3_supplier motor4_soft
      motor4_hard motor4_supplier ardrone_name flying_time navdata_demo com_watchdog video_enable vision_enable
      vbat_min
    control: accs_offset accs_gains gyros_offset gyros_gains gyros110_offset gyros110_gains gyro_offset_thr_x
      gyro_offset_thr_y gyro_offset_thr_z pwm_ref_gyros shield_enable altitude_max altitude_min outdoor
      flight_without_shell brushless autonomous_flight flight_anim
    network: ssid_single_player ssid_multi_player wifi_mode secure passkey navdata_port video_port at_port cmd_port
      owner_mac owner_ip_address local_ip_address broadcast_address
    pic: ultrasound_freq ultrasound_watchdog pic_version
    video: camif_fps camif_buffers num_trackers
    leds: leds_anim
    detect: enemy_colors enemy_without_shell
    syslog: output max_size nb_files
    general: navdata_options
    control: control_level
    video: bitrate bitrate_ctrl_mode video_codec
    custom: application_desc
    control: euler_angle_max control_trim_z control_iphone_tilt control_vz_max control_yaw manual_trim
      indoor_euler_angle_max indoor_control_vz_max indoor_control_yaw outdoor_euler_angle_max outdoor_control_vz_max
      outdoor_control_yaw
    custom: profile_desc
    control: flying_mode
    video: video_channel
    detect: groundstripe_colors detect_type detections_select_h detections_select_v_hsync detections_select_v
    custom: application_id profile_id session_id session_desc`,
};
