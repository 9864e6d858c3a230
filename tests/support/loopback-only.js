// Fails any connection off loopback. Plain JavaScript, so that child processes can load it with --import.
import { Socket } from 'node:net';

/** The hosts that were refused. Code under test may catch the error, so the set-up checks this too. */
export const refused = [];

const connect = Socket.prototype.connect;

Socket.prototype.connect = function (...args) {
  const [first, second] = Array.isArray(args[0]) ? args[0] : args;
  const host = (typeof first === 'object' ? first.host : typeof second === 'string' && second) || 'localhost';
  if (!/^(localhost|127\.\d+\.\d+\.\d+|\[?::1\]?)$/.test(host)) {
    refused.push(host);
    process.exitCode = 99;
    throw new Error(`A test tried to connect to ${host}, which is not on loopback.`);
  }
  return connect.apply(this, args);
};
