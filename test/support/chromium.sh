#!/bin/sh
# Chromium heeds only the last list of features to disable, so these are added to Playwright's own.
# They build a new frame for each page and keep a process in reserve, which costs a quarter more and no page can tell.
for argument; do
  shift
  case $argument in
    --disable-features=*) argument=$argument,RenderDocument,SpareRendererForSitePerProcess ;;
  esac
  set -- "$@" "$argument"
done
exec "$TEST_CHROMIUM" "$@"
