import type { APIAttachment } from 'discord.js';
import type { Config } from '../../config.ts';
import type { Upload } from '../../core/operation.ts';
import { type FileSource, uploadOf } from '../chat/download.ts';

export const fileSource = ({ DISCORD_API_URL }: Config): FileSource => ({
  platform: 'Discord',
  hosts: ['cdn.discordapp.com', 'media.discordapp.net'],
  apiUrl: DISCORD_API_URL,
});

export const attachedUpload = (attachments: readonly APIAttachment[], config: Config): Upload | undefined =>
  uploadOf(
    attachments.map(({ filename, size, url }) => ({ name: filename, size, url })),
    fileSource(config),
  );
