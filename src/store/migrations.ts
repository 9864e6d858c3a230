import type { ColumnDefinitionBuilder, Kysely, Migration } from 'kysely';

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

/** Run in the order of their names, on SQLite and PostgreSQL alike. A released migration is never edited. */
export const MIGRATIONS: Readonly<Record<string, Migration>> = {
  '001-caches': { up: caches },
};
