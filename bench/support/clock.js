// Loaded into a bot, so that its clock starts on the last day of the fake market and runs on from there.
const realNow = Date.now;
const offset = Number(process.env.BENCH_NOW) - realNow();
Date.now = () => realNow() + offset;
