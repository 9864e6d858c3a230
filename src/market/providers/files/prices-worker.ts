import { serveThread } from '../../../thread.ts';
import { Folder } from './folder.ts';
import { readPrices } from './series-tables.ts';

serveThread(({ path, type }: { path: string; type: string }) => readPrices(new Folder(path), type));
