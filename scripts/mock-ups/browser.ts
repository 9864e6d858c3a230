import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const FLAGS = [
  '--headless',
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--hide-scrollbars',
  // Chromium refuses to start as root with its sandbox on.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const found =
    process.env.CHROMIUM ?? NAMES.flatMap((name) => folders.map((each) => join(each, name))).find(existsSync);
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM to its path.');
  return found;
}

/** Saves a picture of a sheet, and returns the height of each message on it, in points. */
export function photograph(page: string, picture: string, width: number, height: number): number[] {
  const profile = mkdtempSync(join(tmpdir(), 'aplus-mock-ups-'));
  const job = [
    `--user-data-dir=${profile}`,
    `--window-size=${width},${height}`,
    `--screenshot=${picture}`,
    '--dump-dom',
  ];
  try {
    const dom = execFileSync(findChromium(), [...FLAGS, ...job, pathToFileURL(page).href], {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const [, heights] = /data-heights="([\d,]+)"/.exec(dom) ?? [];
    if (!heights) throw new Error(`Chromium did not measure ${page}.`);
    return heights.split(',').map(Number);
  } finally {
    rmSync(profile, { recursive: true, force: true, maxRetries: 3 });
  }
}
