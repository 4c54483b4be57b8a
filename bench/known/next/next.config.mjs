export default {
  output: 'export',
  distDir: 'dist',
  trailingSlash: true,
  images: { unoptimized: true },
  generateBuildId: () => 'k3Vq9ZtB1xLm7RwYc2HdA',
  productionBrowserSourceMaps: process.env.npm_lifecycle_event === 'build:maps',
};
