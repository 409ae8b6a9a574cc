# SPDX-License-Identifier: GPL-3.0-or-later
import sys
from pathlib import Path

from gnss_icd.generating import generated

for path, text in generated(Path(sys.argv[1])).items():
    if not path.exists() or path.read_text() != text:
        path.write_text(text)
        print("wrote", path)
