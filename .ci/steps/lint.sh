# Formatting, lint rules and types.
need_node_modules
need_apt clang-format-19

npx biome check --error-on-warnings .
npx tsc --noEmit
native_files | xargs clang-format-19 --dry-run --Werror

if git grep --line-number '"resolved":' -- '*package-lock.json'; then
  echo "A lockfile names a registry. Rewrite it with: npm install --omit-lockfile-registry-resolved" >&2
  exit 1
fi
