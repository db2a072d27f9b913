from typing import Any, TypedDict, final, type_check_only

VERSION: str
MOST_FILE_BYTES: int
MOST_ENTRIES: int
MOST_NUMBER_BITS: int

@final
class Output:
    def warnings(self) -> list[str]: ...
    def format(self, format: str, name: str | None) -> str: ...
    def plot(self) -> str: ...

@type_check_only
class Findings(TypedDict):
    json: str
    sarif: str
    text: str
    brief: str
    skipped: list[str]
    mended: list[tuple[str, bytes]]
    diff: bytes
    faults_left: int

def arrays(
    options: dict[str, Any], float_type: str
) -> tuple[list[bytearray], bool, int, str, list[str], list[str]]: ...
def jacobi(n: int, a: float, b: float) -> list[bytearray]: ...
def compute(command: str, options: dict[str, Any]) -> Output: ...
def check_files(words: list[str]) -> Findings: ...
def compare(
    options: dict[str, Any], float_type: str, columns: list[list[str]]
) -> list[tuple[str, int, str, float]]: ...
def main(words: list[str]) -> int | None: ...
