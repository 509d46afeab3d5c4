# Publishes the static site, with the browser edition in its folder `lite`.
# In a fork, first choose Settings > Pages > Source > GitHub Actions. See docs/classroom.md.
name: Publish the course

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency: pages

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    env:
      COURSE: ${{ vars.COURSE_FOLDER }} # see docs/your-course.md
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install ".[lite]"
      - run: qswitch-edu lite public/lite ${COURSE:+--from "$COURSE"}
      - run: qswitch-edu site public ${COURSE:+--from "$COURSE"} --lite lite --repository "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: public

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      id-token: write
      pages: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
