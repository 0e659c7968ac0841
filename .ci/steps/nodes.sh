# The engine's suites on every supported Node, with the binary that users get. `test` has run them on this one.
enter_prebuilt nodes

own=$(node --version)
for version in 20.20.2 22.24.0 24.24.0 26.15.1; do
  [[ $own != "v${version%%.*}".* ]] || continue
  need_node $version
  echo "Node $(node --version)"
  JSONLANE_TEST_SCALE=0.25 run_suites "${engine_suites[@]}"
done
