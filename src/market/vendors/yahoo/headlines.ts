import { z } from 'zod';
import type { Headline } from '../../events.ts';
import { dateAt, listOf, maybe, text } from './fields.ts';
import { toYahoo } from './listings.ts';

const item = z.object({
  title: z.string().trim().min(1),
  publisher: z.string().trim().min(1),
  link: text,
  providerPublishTime: z.number().refine((seconds) => dateAt(seconds) !== undefined),
  relatedTickers: maybe(z.array(z.string())),
});

/** Newest first. A search also brings stories that are about other assets, or about none. */
export const headlinesReply = (symbol: string): z.ZodType<Headline[]> =>
  z.object({ news: listOf(item) }).transform(({ news }) =>
    news
      .filter(({ relatedTickers }) => relatedTickers?.includes(toYahoo(symbol)))
      .map(({ title, publisher, link, providerPublishTime }) => ({
        title,
        publisher,
        time: providerPublishTime * 1000,
        url: link,
      }))
      .sort((a, b) => b.time - a.time),
  );
