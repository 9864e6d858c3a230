import { webApi } from '@slack/bolt';
import type { Page } from '../chat/pages.ts';
import { isBadMessage } from './api.ts';

/** A `response_url` refuses blocks with an HTTP status, and `views.publish` as bad arguments. */
const refusesBlocks = (error: unknown): boolean =>
  isBadMessage(error) ||
  (error instanceof webApi.WebAPIPlatformError && error.data.error === 'invalid_arguments') ||
  (error instanceof webApi.WebAPIHTTPError && [400, 500].includes(error.statusCode));

/** Sends a page with its table block, or with the table as text if Slack refuses the block there. */
export async function withTable<T>({ table }: Page, send: (plainTable: boolean) => Promise<T>): Promise<T> {
  try {
    return await send(false);
  } catch (error) {
    if (!table || !refusesBlocks(error)) throw error;
    return send(true);
  }
}
