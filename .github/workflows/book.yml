name: Book

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "23 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

env:
  LABORMACRO_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
  LABORMACRO_SITE: ${{ vars.LABORMACRO_SITE }}

jobs:
  build:
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest # which has Chrome
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - name: Install TeX
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends latexmk texlive-xetex \
            texlive-latex-extra texlive-fonts-recommended fonts-freefont-otf
      - run: make lint test book test-book test-course pdf
      - run: cp _build/latex/book.pdf _build/html/
      - uses: actions/upload-pages-artifact@v3
        with:
          path: _build/html

  deploy:
    if: github.ref == 'refs/heads/main'
    needs: build
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v4

  newest-dependencies:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # test-release reads each release out of git
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: make lock UPGRADE=yes
      - run: git diff requirements.txt
      - run: make --keep-going test book test-book test-course test-install test-release test-portable test-lowest
