// Draws the real Discord and Slack payload of every command at phone width, and fails if a default card is too tall.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { photograph } from './browser.ts';
import { type Answered, answerAll, openScratchApp } from './calls.ts';
import { discordHtml } from './discord.ts';
import { type Phone, SCREEN, sheet } from './sheet.ts';
import { slackHtml } from './slack.ts';

const DRAW = { discord: discordHtml, slack: slackHtml };
const README_CALLS = ['/score AAPL', '/discover etf'];

const { values } = parseArgs({
  options: { out: { type: 'string', default: 'mock-ups' }, readme: { type: 'boolean' } },
});
const folder = resolve(values.out);
mkdirSync(folder, { recursive: true });

function draw(name: string, phones: Phone[], target: string = join(folder, `${name}.png`)): number[] {
  const { html, width, height } = sheet(phones);
  const page = join(folder, `${name}.html`);
  writeFileSync(page, html);
  return photograph(page, target, width, height);
}

async function phoneOf(platform: Phone['platform'], theme: Phone['theme'], answer: Answered): Promise<Phone> {
  return { platform, theme, caption: answer.said, html: await DRAW[platform](answer) };
}

const app = await openScratchApp();
const forReadme: Phone[] = [];
for (const platform of ['discord', 'slack'] as const) {
  const answers = await answerAll(app, platform);
  for (const theme of ['dark', 'light'] as const) {
    const heights = draw(
      `${platform}-${theme}`,
      await Promise.all(answers.map((each) => phoneOf(platform, theme, each))),
    );
    for (const [i, { said, isDefault }] of answers.entries()) {
      const height = heights[i] as number;
      const tooTall = isDefault && height > SCREEN.height;
      if (tooTall) process.exitCode = 1;
      const note = tooTall ? ` OVER ${SCREEN.height}` : isDefault ? '' : ' (may scroll)';
      console.log(`${platform}-${theme} ${String(height).padStart(5)}  ${said}${note}`);
    }
  }
  const shown = answers.filter(({ said }) => README_CALLS.slice(0, platform === 'discord' ? 2 : 1).includes(said));
  for (const each of shown) {
    const phone = await phoneOf(platform, platform === 'discord' ? 'dark' : 'light', each);
    forReadme.push({ ...phone, caption: `Mock-up of ${platform === 'discord' ? 'Discord' : 'Slack'}` });
  }
}
await app.close();
if (values.readme) draw('readme', forReadme, resolve('docs/chat.png'));
console.log(`The pictures are in ${folder}.`);
