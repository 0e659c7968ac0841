# The tests of loading, which `npm test` runs on PGlite, on a real server. They start a cluster of their own.
need_compiler
if ! compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; then
  # Without this, Debian would make a cluster for the whole machine.
  mkdir -p /etc/postgresql-common/createcluster.d
  echo 'create_main_cluster = false' >/etc/postgresql-common/createcluster.d/jsonlane.conf
  need_apt postgresql
  rm /etc/postgresql-common/createcluster.d/jsonlane.conf
fi

npm run build
JSONLANE_TEST_SERVER=1 npx vitest run test/postgres
