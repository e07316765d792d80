"""Read every file in a folder with capped memory and CPU time, and print the refusals as JSON."""

import json
import resource
import sys
from pathlib import Path


def main(folder):
    resource.setrlimit(resource.RLIMIT_DATA, (1500 * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
    # Imported here, so that the libraries start under the caps too.
    from windyield.common.errors import InputError
    from windyield.etl.files.finding import find_sources
    from windyield.etl.options import ReadOptions
    from windyield.etl.readers import registry

    messages = {}
    for source in find_sources(folder):
        try:
            registry.read(source, ReadOptions())
        except InputError as error:
            messages[source.path.name] = str(error)
    print(json.dumps(messages))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
