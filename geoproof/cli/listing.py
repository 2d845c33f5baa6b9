"""`geoproof list`."""


def command() -> None:
    """List the methods."""
    from geoproof.runtime.catalogue import methods

    for method in methods():
        successor = f", see {method.successor}" if method.successor else ""
        remarks = [f"deprecated{successor}"] * method.deprecated + ["undefined"] * bool(method.undefined)
        print(f"{method.code}  {method.name}" + (f"  [{'; '.join(remarks)}]" if remarks else ""))
