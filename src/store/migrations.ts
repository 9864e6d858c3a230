import type { ColumnDefinitionBuilder, Kysely, Migration } from 'kysely';
import { channelSubscriptions } from './migrate-channels.ts';

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();
const key = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull().primaryKey();

/** Holds any millisecond exactly, and both drivers return it as a number, which is not so for bigint. */
const TIME = 'double precision';

async function caches({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('cache')
    .addColumn('key', 'text', key)
    .addColumn('value', 'text', required)
    .addColumn('stored_at', TIME, required)
    .addColumn('fresh_until', TIME, required)
    .addColumn('keep_until', TIME, required)
    .execute();
  await schema.createIndex('cache_by_expiry').on('cache').column('keep_until').execute();
  await schema
    .createTable('asset_metrics')
    .addColumn('data_set', 'text', required)
    .addColumn('asset_id', 'text', required)
    .addColumn('snapshot', 'text', required)
    .addColumn('stored_at', TIME, required)
    .addPrimaryKeyConstraint('asset_metrics_key', ['data_set', 'asset_id'])
    .execute();
  await schema
    .createTable('counters')
    .addColumn('key', 'text', key)
    .addColumn('count', 'integer', required)
    .addColumn('keep_until', TIME, required)
    .execute();
}

async function watchlists({ schema }: Kysely<unknown>): Promise<void> {
  const ofChannel = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder =>
    column.notNull().references('channels.channel').onDelete('cascade');
  await schema.createTable('states').addColumn('key', 'text', key).addColumn('value', 'text', required).execute();
  await schema.createTable('criteria').addColumn('owner', 'text', key).addColumn('profile', 'text', required).execute();
  await schema
    .createTable('removed_spaces')
    .addColumn('space', 'text', key)
    .addColumn('removed_at', TIME, required)
    .execute();
  await schema
    .createTable('channels')
    .addColumn('channel', 'text', key)
    .addColumn('space', 'text', required)
    .addColumn('paused', 'integer', required)
    .addColumn('closed_reason', 'text')
    .addColumn('any_letter', 'integer', required)
    .addColumn('mention', 'text')
    .addColumn('discoveries', 'integer', required)
    .addColumn('regimes', 'integer', required)
    .addColumn('digest', 'text', required)
    .addColumn('digest_time', 'text', required)
    .addColumn('digest_weekday', 'integer', required)
    .addColumn('timezone', 'text', required)
    .addColumn('digest_due', TIME)
    .execute();
  await schema.createIndex('channels_by_space').on('channels').columns(['space']).execute();
  await schema
    .createTable('tracks')
    .addColumn('id', 'text', key)
    .addColumn('asset_id', 'text', required)
    .addColumn('asset', 'text', required)
    .addColumn('profile', 'text', required)
    .addColumn('state', 'text', required)
    .execute();
  await schema.createIndex('tracks_by_asset').on('tracks').columns(['asset_id']).execute();
  await schema
    .createTable('watches')
    .addColumn('channel', 'text', ofChannel)
    .addColumn('asset_id', 'text', required)
    .addColumn('track_id', 'text', (column) => column.notNull().references('tracks.id'))
    .addColumn('added_by', 'text', required)
    .addColumn('added_on', 'text', required)
    .addColumn('added_score', 'double precision')
    .addPrimaryKeyConstraint('watches_key', ['channel', 'asset_id'])
    .execute();
  await schema.createIndex('watches_by_track').on('watches').columns(['track_id']).execute();
  await schema
    .createTable('grades')
    .addColumn('asset_id', 'text', required)
    .addColumn('criteria', 'text', required)
    .addColumn('date', 'text', required)
    .addColumn('score', 'double precision', required)
    .addColumn('grade', 'text', required)
    .addColumn('stored_at', TIME, required)
    .addPrimaryKeyConstraint('grades_key', ['asset_id', 'criteria', 'date'])
    .execute();
  await schema
    .createTable('changes')
    .addColumn('channel', 'text', ofChannel)
    .addColumn('asset_id', 'text', required)
    .addColumn('date', 'text', required)
    .addColumn('alert', 'text', required)
    .addColumn('stored_at', TIME, required)
    .execute();
  await schema.createIndex('changes_by_channel').on('changes').columns(['channel', 'asset_id']).execute();
  await schema
    .createTable('outbox')
    .addColumn('id', 'text', key)
    .addColumn('channel', 'text', ofChannel)
    .addColumn('notice', 'text', required)
    .addColumn('created_at', TIME, required)
    .addColumn('due_at', TIME, required)
    .addColumn('attempts', 'integer', required)
    .execute();
  await schema.createIndex('outbox_by_channel').on('outbox').columns(['channel', 'id']).execute();
  await schema.createIndex('outbox_by_due').on('outbox').columns(['due_at']).execute();
}

async function portfoliosAndCalls({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('portfolios')
    .addColumn('owner', 'text', key)
    .addColumn('sealed', 'text', required)
    .execute();
  await schema
    .createTable('calls')
    .addColumn('asset_id', 'text', required)
    .addColumn('month', 'text', required)
    .addColumn('date', 'text', required)
    .addColumn('asset', 'text', required)
    .addColumn('score', 'double precision', required)
    .addColumn('price', 'double precision', required)
    .addColumn('regime', 'text', required)
    .addPrimaryKeyConstraint('calls_key', ['asset_id', 'month'])
    .execute();
}

/** Every grade stored so far is from the first version of the method. */
async function methodVersions({ schema }: Kysely<unknown>): Promise<void> {
  for (const table of ['grades', 'calls'])
    await schema
      .alterTable(table)
      .addColumn('method', 'integer', (column) => column.notNull().defaultTo(1))
      .execute();
}

async function channelTimes({ schema }: Kysely<unknown>): Promise<void> {
  for (const column of ['digest_made_at', 'paused_at'])
    await schema.alterTable('channels').addColumn(column, TIME).execute();
}

async function subscriptions({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('subscriptions')
    .addColumn('channel', 'text', (column) => column.notNull().references('channels.channel').onDelete('cascade'))
    .addColumn('kind', 'text', required)
    .addColumn('id', 'text', required)
    .addColumn('added_by', 'text', required)
    .addColumn('spec', 'text', required)
    .addColumn('state', 'text', required)
    .addColumn('created_at', TIME, required)
    .addColumn('due_at', TIME)
    .addColumn('expires_at', TIME)
    .addPrimaryKeyConstraint('subscriptions_key', ['channel', 'kind', 'id'])
    .execute();
  await schema.createIndex('subscriptions_by_kind').on('subscriptions').columns(['kind', 'channel', 'id']).execute();
}

/** Run in the order of their names, on SQLite and PostgreSQL alike. A released migration is never edited. */
export const MIGRATIONS: Readonly<Record<string, Migration>> = {
  '001-caches': { up: caches },
  '002-watchlists': { up: watchlists },
  '003-portfolios-and-calls': { up: portfoliosAndCalls },
  '004-method-versions': { up: methodVersions },
  '005-channel-times': { up: channelTimes },
  '006-subscriptions': { up: subscriptions },
  '007-channel-subscriptions': { up: channelSubscriptions },
};
