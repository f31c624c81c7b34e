// ../parameters.ts explains the source that follows each value.
export const BATTERY = {
  capacityAh: 1, // UVA
  electronicsA: 0.25, // Assumed
  resistanceOhm: 0.14, // Logs: hovering pulls the voltage down by 0.5 to 1.1 V
  powerOffV: 9, // SDK
  /** How long the voltage must stay below `powerOffV`. A shorter dip, as in a flip, does not cut the power. */
  powerOffAfterS: 1, // Assumed
  restingVoltage: [
    { percent: 0, voltageV: 9.6 }, // Assumed: sags to the SDK's power-off voltage, 9 V, just before it is empty
    { percent: 5, voltageV: 10.6 }, // Assumed
    { percent: 20, voltageV: 11.2 }, // Assumed
    { percent: 50, voltageV: 11.72 }, // Packet
    { percent: 73, voltageV: 12.08 }, // Logs
    { percent: 100, voltageV: 12.61 }, // Logs: 12.31 V at 85 % and 12.51 V at 95 %
  ],
} as const;
