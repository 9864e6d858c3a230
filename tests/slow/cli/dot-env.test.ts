import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { withDotEnv } from '../../../src/surfaces/cli/dot-env.ts';
import { scratchFolder } from '../../support/context.ts';

function read(contents) {
  const folder = scratchFolder();
  writeFileSync(join(folder, '.env'), contents);
  return withDotEnv({}, folder);
}

it.each([
  ['DISCOVERY_DATA_DIR="C:\\new\\data"', 'C:\\new\\data'],
  ["export DISCOVERY_DATA_DIR = 'a # b' # mine", 'a # b'],
  ['discovery_data_dir=my data # mine\r', 'my data'],
  ['DISCOVERY_DATA_DIR= # none', ''],
  [Buffer.from('\ufeffDISCOVERY_DATA_DIR=Börse', 'utf16le'), 'Börse'],
  [Buffer.from('# Börse\nDISCOVERY_DATA_DIR=data', 'latin1'), 'data'],
  ['OTHER="a\nDISCOVERY_OF_ANOTHER_APP=#\nDISCOVERY_DATA_DIR=data', 'data'],
  ['DISCOVERY_DATA_DIR=data\nOTHER="a\nDISCOVERY_DATA_DIR=inside\nsee DISCORD_TOKEN" # theirs', 'data'],
  ['OTHER="never closed\nDISCOVERY_DATA_DIR="data"', 'data'],
  ['OTHER="C:\\dir\\"\nDISCOVERY_DATA_DIR="C:\\data\\"', 'C:\\data\\'],
])('reads %j', (contents, value) => {
  expect(read(contents)).toEqual({ DISCOVERY_DATA_DIR: value });
});

it.each([
  ['\nPORTFOLIO_ENCRYPTION_KEY=sesame#sesame', '.env line 2 has a # in its value. Put the value in quotes.'],
  ['DISCORD_TOKEN="sesame', '.env line 1 opens a quote and does not close it.'],
  ['A="1\n2"\nDISCORD_TOKEN="ses\name"', '.env line 3 has a value that runs over several lines.'],
  ['DISCOVERY_CURENCY_PREFERENCE=EUR', 'Did you mean DISCOVERY_CURRENCY_PREFERENCE?'],
  ['DISCORD_TOKEN: sesame', '.env line 1 is not written NAME=value.'],
  [Buffer.from('DISCOVERY_DATA_DIR=Börse', 'latin1'), 'Save it as UTF-8.'],
])('refuses %j, which could be misread', (contents, message) => {
  expect(() => read(contents)).toThrow(message);
});
