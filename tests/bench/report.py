"""A benchmark's figure beside its target, in the form that bench.h prints."""


def report(what: str, value: float, met: bool, target: str) -> None:
    print(f"{what:<66} {value:8.3g}  (target {target}: {'met' if met else 'MISSED'})", flush=True)
