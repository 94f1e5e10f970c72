import fc from 'fast-check';

// Property tests are seeded, so a failure repeats.
fc.configureGlobal({ seed: 20220808 });

// No test reaches the network: ONNX Runtime sends no reports, in Node or in Python.
process.env.ORT_DISABLE_TELEMETRY = '1';
