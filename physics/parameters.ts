/**
 * The AR.Drone 2.0 with its indoor hull. Every value names its source:
 *
 * - TUD: github.com/tud-cor/ardrone2_dem_filter, matlab/getFilterInputs.m and eqThrustCoefCalcAndPlot.m
 * - TUE: the report in github.com/PeterRooijakkers/System-Identification-and-Linear-Control-of-the-AR.Drone-2.0
 * - UVA: the thesis in github.com/ncamous/mscthesis-ndijkshoorn
 * - PPZ: github.com/paparazzi/paparazzi, conf/airframes/tudelft/ardrone2_indi.xml
 * - SDK: github.com/AutonomyLab/ardronelib, ARDroneLib/Soft/Common
 * - Packet: the navdata packet in github.com/felixge/node-ar-drone, test/fixtures/navdata.bin
 * - Logs: measured on the 200 Hz navdata in github.com/jnreves/UAVs, josemiguelbento/ARob_labs, pcaires/lab-ARob
 *   and RafaelaChaffilla/ARob-Labs
 * - Regression: a gain of the real controller, found by regression on its internal signals in those logs
 * - Fitted: chosen so that replaying the commands of those logs gives their response (docs/drone/flight-model.md)
 * - Tuned: chosen so that the emulated drone reproduces a figure of those logs
 * - Assumed: no measurement is known
 */
export * from './parameters/airframe.ts';
export * from './parameters/battery.ts';
export * from './parameters/contact.ts';
export * from './parameters/control.ts';
export * from './parameters/sensors.ts';
