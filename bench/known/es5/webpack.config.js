const CopyPlugin = require('copy-webpack-plugin');
const HtmlPlugin = require('html-webpack-plugin');
const CssPlugin = require('mini-css-extract-plugin');

module.exports = {
  mode: 'production',
  target: ['web', 'es5'],
  entry: './src/index.ts',
  output: { filename: 'js/[name].[contenthash:8].js', publicPath: '/', clean: true },
  resolve: { extensions: ['.ts', '.js'] },
  module: {
    rules: [
      { test: /\.ts$/, loader: 'ts-loader' },
      { test: /\.less$/, use: [CssPlugin.loader, 'css-loader', 'less-loader'] },
      { test: /\.svg$/, type: 'asset/resource' },
    ],
  },
  plugins: [
    new HtmlPlugin({ template: 'src/index.html' }),
    new CssPlugin({ filename: 'css/[name].[contenthash:8].css' }),
    new CopyPlugin({ patterns: ['public'] }),
  ],
};
