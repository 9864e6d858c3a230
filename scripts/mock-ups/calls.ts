import { COMMANDS } from '../../commands/index.ts';
import { type App, type Outside, openApp } from '../../src/app.ts';
import { loadConfig } from '../../src/config.ts';
import type { Card } from '../../src/core/card.ts';
import { type Scope, TERMINAL } from '../../src/core/scope.ts';
import type { Alert } from '../../src/features/alerts/alert.ts';
import { noticeCard } from '../../src/features/alerts/notice-card.ts';
import { UserError } from '../../src/lib/errors.ts';
import { requestOf } from '../../src/surfaces/chat/chat.ts';
import { Messenger } from '../../src/surfaces/chat/messenger.ts';
import { Pager } from '../../src/surfaces/chat/pager.ts';
import type { Page, Picture } from '../../src/surfaces/chat/pages.ts';
import { noticePicture } from '../../src/surfaces/chat/pictures.ts';
import { welcomeCard } from '../../src/surfaces/chat/welcome.ts';
import { fits as fitsDiscord } from '../../src/surfaces/discord/render.ts';
import { fits as fitsSlack } from '../../src/surfaces/slack/render.ts';

export interface Answered {
  said: string;
  page: Page;
  /** Whether it must fit one screen. A view or a list that the user asked for may scroll. */
  isDefault: boolean;
}

const HOLDINGS = 'AAPL,40,180 SPY,25,450 MCD,12,290 NVDA,60,45 ARKK,90,110 BND,80,74 KO,50,58 INTC,70,48 BTC,0.1,30000';

/** In an order in which each has something to work on. */
const CALLS: readonly string[] = [
  '/score AAPL',
  '/score VOO',
  '/score BRK.B',
  '/score AAPL view=valuation',
  '/score QQQ view=valuation',
  '/score AAPL view=why',
  '/score AAPL view=checklist',
  '/score AAPL view=performance',
  '/score AAPL view=financials',
  '/score AAPL view=peers',
  '/score VOO view=peers',
  '/score IVV view=holdings',
  '/score BTC',
  '/discover etf',
  '/discover',
  '/discover stock min_roe=25% sector=tech',
  '/discover stock pe<20 yield>3% sort=yield',
  '/discover gainers',
  '/compare AAPL MSFT NVDA VOO KO',
  '/compare VOO QQQ',
  '/compare VOO QQQ VTI SCHD SPY',
  '/compare AAPL MSFT NVDA period=5y',
  '/price AAPL',
  '/chart sp500',
  '/market',
  '/regime',
  '/backtest',
  '/watch add NVDA VOO BTC AAPL MSFT GOOGL KO VTI BND MCD XOM JPM',
  '/watch list',
  '/history GOOGL',
  `/portfolio import symbol,quantity,average cost\n${HOLDINGS.replaceAll(' ', '\n')}`,
  '/portfolio show',
  '/portfolio improve',
  '/portfolio cash 5000',
  '/portfolio target stocks=70% bonds=25% cash=5%',
  '/portfolio plan 5000',
  '/portfolio summary',
  '/portfolio alerts holdings=on drift=5 summary=weekly',
  '/help',
  '/help all',
  '/help alerts',
  '/help portfolio',
  '/help discover',
  '/criteria show',
  '/criteria set min_roe=25%',
  '/criteria reset',
  '/alerts add NVDA change<-8%',
  '/alerts schedule "/market" every=trading_days time=08:30',
  '/alerts list',
  '/alerts show',
  '/alerts set digest=daily',
  '/alerts remove digest',
  '/alerts pause',
  '/alerts resume',
  '/alerts test',
  '/watch remove KO',
  '/ask Is Apple any good?',
  '/ask Is Costco expensive?',
  '/ask Should I buy the dip?',
  '/portfolio add JNJ 10',
  '/portfolio remove JNJ',
  '/portfolio undo',
  '/portfolio export',
  '/portfolio delete',
];

function requireEveryAction(): void {
  const called = CALLS.map((call) => requestOf(call, TERMINAL).invocation).flatMap((each) =>
    each instanceof UserError ? [] : each.action,
  );
  for (const { name, actions } of COMMANDS)
    for (const action of actions)
      if (!called.includes(action))
        throw new Error(`Add a call of /${name} ${action.name} to ${import.meta.filename}.`);
}

/** The app with the market data that the environment names, in a database of its own and with no model. */
export function openScratchApp(outside?: Outside): Promise<App> {
  const own = { DISCOVERY_DATABASE_URL: ':memory:', OPENAI_API_KEY: undefined, OPENAI_BASE_URL: undefined };
  return openApp(loadConfig({ ...process.env, ...own }), outside);
}

export async function answerAll(app: App, platform: 'discord' | 'slack'): Promise<Answered[]> {
  requireEveryAction();
  const fits = platform === 'discord' ? fitsDiscord : fitsSlack;
  const messenger = new Messenger(app.chat, fits);
  const scope: Scope = { ...TERMINAL, platform, space: `${platform}:1`, channel: `${platform}:1:1`, private: false };
  const answers: Answered[] = [];

  async function post(said: string, card: Card, picture?: Picture): Promise<void> {
    const page = await new Pager(app.services, fits).firstPage(card, scope.channel);
    answers.push({ said, page: { ...page, picture }, isDefault: true });
  }

  async function lastAlert(): Promise<Alert | undefined> {
    let alert: Alert | undefined;
    await app.chat.run(requestOf('/history GOOGL', scope), {
      progress() {},
      fail: async () => undefined,
      async show({ result }) {
        if (result && 'changes' in result) alert = result.changes.at(-1);
      },
    });
    return alert;
  }

  for (const [i, call] of CALLS.entries()) {
    // One user may send only so many commands in a minute.
    const user = `${platform}:${call.startsWith('/portfolio') ? 'holder' : i}`;
    const keep = async (page: Page): Promise<void> => {
      answers[i] = {
        said: call.replace(/ symbol,quantity.*/s, ''),
        page,
        isDefault: !/view=|^\/help discover|expensive/.test(call),
      };
    };
    await messenger.command(String(i), requestOf(call, { ...scope, user }), {
      progress: async () => undefined,
      show: keep,
      fail: keep,
    });
  }
  await post('A welcome', welcomeCard());
  const alert = await lastAlert();
  const notice = alert ? { kind: 'alerts' as const, alerts: [alert] } : { kind: 'sample' as const };
  await post('An alert', noticeCard(notice), await noticePicture(notice, app.services));
  return answers;
}
