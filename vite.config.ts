import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';
import move from 'vite-plugin-sui-move';

export default defineConfig({
  root: 'playground',
  plugins: [react(), move({ packages: { amm: 'move/amm' } })],
});
