"""Run the code blocks of one page in order. Its Python blocks share one namespace."""

import json
import subprocess
import sys

namespace = {"__name__": "__main__"}
for page, line, language, code in json.loads(sys.argv[1]):
    print(f"--- {page}, line {line}", flush=True)
    if language == "python":
        exec(compile("\n" * line + code, page, "exec"), namespace)
    else:
        subprocess.run(["bash", "-euo", "pipefail", "-c", code], check=True, stdin=subprocess.DEVNULL)
