import { type Card, card, lines } from '../../core/card.ts';
import { NOT_ADVICE } from '../../core/card-parts.ts';

/** Posted once, when a server or workspace adds the bot. */
export const welcomeCard = (): Card =>
  card({
    title: 'Hello, I am Aplus',
    tone: 'excellent',
    sections: [
      {
        rows: lines(
          'I grade stocks, funds and coins from A+ to F. For the ones that a channel watches, I post big moves, results and changes of A+ status.',
          'Try a button. Only you will see the answer.',
        ),
      },
    ],
    footer: [NOT_ADVICE],
    buttons: [
      { label: 'Grade Apple', command: '/score AAPL' },
      { label: 'Find A+ ETFs', command: '/discover etf' },
      { label: 'Help', command: '/help' },
    ],
  });
