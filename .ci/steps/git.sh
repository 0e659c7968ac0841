# An install from a git URL. There is no prebuilt binary in Git, so it compiles with node-gyp.
need_compiler
need_apt python3 git
need_node_modules

origin=$temporary/origin
copy_tree "$origin"
git -C "$origin" init --quiet
git -C "$origin" add --all
git -C "$origin" -c user.name=ci -c user.email=ci@localhost commit --quiet --message 'The working tree'

enter_project git
# Not optimised, which would take minutes and show nothing that the other builds do not.
CXXFLAGS=-O0 JOBS=max npm install --no-audit --no-fund --loglevel warn "git+file://$origin"
check_install
installed=$PWD/node_modules/jsonlane

# A platform with no prebuild compiles inside node_modules instead. The sources are the same, and one of them shows
# that node-gyp finds the headers from there.
diff --recursive "$origin/native" "$installed/native"
cd "$installed"
npm exec --call 'node-gyp configure --silent'
CXXFLAGS=-O0 make --silent -C build Release/obj.target/jsonlane/native/binding/engine.o

cd "$repository"
npm run --silent prepare
JSONLANE_PREBUILD=$installed run_suites conformance corpus errors kernels
