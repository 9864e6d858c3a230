import type { Config } from '../../config.ts';
import type { Upload } from '../../core/operation.ts';
import { type FileSource, uploadOf } from '../chat/download.ts';
import type { Document } from '../chat/pages.ts';
import { type Client, postTo, RETRY, retrying } from './api.ts';

export interface SharedFile {
  id?: string;
  file_access?: string;
  name?: string | null;
  size?: number;
  url_private?: string;
  url_private_download?: string;
}

export const fileSource = ({ SLACK_API_URL, SLACK_BOT_TOKEN }: Config): FileSource => ({
  platform: 'Slack',
  // On Enterprise Grid the first host redirects to the second, which also needs the token.
  hosts: ['files.slack.com', 'files-origin.slack.com'],
  apiUrl: SLACK_API_URL,
  login: {
    token: SLACK_BOT_TOKEN ?? '',
    fix: 'The app may lack the files:read scope; whoever runs this bot can check with aplus doctor. You can also paste the rows after /portfolio import.',
  },
});

/** In a channel shared between organizations, an event holds only a file's id. A file that stays unknown is refused later. */
export const described = (client: Client, files: readonly SharedFile[]): Promise<SharedFile[]> =>
  Promise.all(
    files.map(async (file) => {
      const { id, file_access } = file;
      if (!id || file_access !== 'check_file_info') return file;
      const info = await retrying(RETRY.anyFault, () => client.files.info({ file: id })).catch(() => undefined);
      return info?.file ?? file;
    }),
  );

export const sharedUpload = (files: readonly SharedFile[], source: FileSource): Upload | undefined =>
  uploadOf(
    files.map((file) => ({
      name: file.name ?? 'file',
      size: file.size,
      url: file.url_private_download ?? file.url_private,
    })),
    source,
  );

/** Returns the file's id. With no `channel`, it shows only inside a message that names it. */
export async function upload({ files }: Client, { name, data }: Document, channel?: string): Promise<string> {
  const { upload_url, file_id } = await files.getUploadURLExternal({ filename: name, length: data.length });
  if (!upload_url || !file_id) throw new Error('Slack gave no address for the upload');
  await postTo(upload_url, 'application/octet-stream', new Uint8Array(data));
  await files.completeUploadExternal({ files: [{ id: file_id, title: name }], channel_id: channel });
  return file_id;
}

/** The bot's own direct message with a user. */
export async function directChannel(client: Client, user: string): Promise<string> {
  const { channel } = await client.conversations.open({ users: user });
  if (!channel?.id) throw new Error('Slack opened no direct message');
  return channel.id;
}

/** A file cannot be ephemeral, and the DM that a command was typed in may be with another person. */
export async function sendToUser(client: Client, user: string, document: Document): Promise<void> {
  await upload(client, document, await directChannel(client, user));
}
