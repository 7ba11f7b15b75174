"""Records the public Rust items of the checkout as code that compiles only while they stay the same.

Run at a release, through `just record-release N`. The code gives every function its whole signature, builds every
literal, matches every enum, and implements every trait. It names items by their paths alone, so one may move to
another crate as long as it is exported from the old.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = Any

# Implemented by derives or by the compiler, and not nameable on stable Rust.
UNSTABLE = {"Freeze", "UnsafeUnpin", "StructuralPartialEq", "TrivialClone"}
PRELUDE = {"Box", "Clone", "Copy", "Default", "Eq", "ExactSizeIterator", "Fn", "FnMut", "FnOnce", "From", "Into"}
PRELUDE |= {"IntoIterator", "Iterator", "Ord", "PartialEq", "PartialOrd", "Send", "Sized", "String", "Sync", "Unpin"}
# Crates that promise only what another exports from them, and those others.
PLUMBING = {f"safeset_{name}" for name in ["columns", "export", "figures", "machine", "results", "solvers_games"]}
FACADES = ["safeset_analysis", "safeset"]
HEAD = """//! The Rust items of release {0}, as `scripts/record_api.py` recorded them. Never regenerate this file.
//!
//! It is only compiled. An error here means that a user's program would no longer compile either.
#![allow(dead_code, drop_bounds, unreachable_code, unused_variables, clippy::all, reason = "it repeats what is released")]
"""


def snake(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", name).lower()


def angled(parts: list[str]) -> str:
    return f"<{', '.join(parts)}>" if parts else ""


class Crate:
    """One crate's rustdoc JSON, and how to write its types."""

    def __init__(self, document: Json, fronts: dict[str, str]) -> None:
        """`fronts` has the path by which a facade exports an item, for that of the crate that defines it."""
        self.fronts = fronts
        self.index: Json = document["index"]
        self.paths: Json = document["paths"]
        self.root: Json = self.item(document["root"])
        self.name: str = self.root["name"]
        # What `Self` and a lifetime that is left out stand for in the signature at hand.
        self.owner = ""
        self.elided = ""

    def item(self, identity: int) -> Json:
        return self.index[str(identity)]

    def items(self, identities: list[int | None]) -> list[Json]:
        return [self.item(identity) for identity in identities if identity is not None]

    def exported(self) -> list[Json]:
        items = self.items(self.root["inner"]["module"]["items"])
        targets = [item["inner"]["use"]["id"] if "use" in item["inner"] else item["id"] for item in items]
        return sorted((self.item(id_) for id_ in targets if str(id_) in self.index), key=lambda item: item["name"])

    def foreign(self) -> dict[str, str]:
        """The items of other crates that it exports, with their paths in it."""
        uses = [item["inner"].get("use") for item in self.items(self.root["inner"]["module"]["items"])]
        found = {}
        for use in uses:
            if use and str(use["id"]) not in self.index:
                crate, *_, name = self.paths[str(use["id"])]["path"]
                found[f"{crate}::{name}"] = f"{self.name}::{use['name']}"
        return found

    def own(self, item: Json) -> str:
        path = f"{self.name}::{item['name']}"
        return self.fronts.get(path, path)

    def promises(self, item: Json) -> bool:
        return self.name not in PLUMBING or f"{self.name}::{item['name']}" in self.fronts

    def path(self, path: Json) -> str:
        crate, *modules, name = self.paths[str(path["id"])]["path"]
        if crate not in {"std", "core", "alloc"}:
            prefix = f"{crate.removesuffix('_core')}::"
        elif name in PRELUDE or modules[0] in {"option", "result", "vec"}:
            prefix = ""
        else:
            prefix = f"std::{modules[0]}::"
        return self.fronts.get(prefix + name, prefix + name) + self.arguments(path["args"])

    def arguments(self, arguments: Json) -> str:
        if arguments is None:
            return ""
        if "parenthesized" in arguments:
            call = arguments["parenthesized"]
            outer, self.elided = self.elided, ""
            text = f"({', '.join(map(self.type, call['inputs']))}){self.returning(call['output'])}"
            self.elided = outer
            return text
        given = arguments["angle_bracketed"]
        parts = [
            self.lifetime(arg["lifetime"]) if "lifetime" in arg else self.type(arg["type"]) for arg in given["args"]
        ]
        parts += [f"{rule['name']} = {self.type(rule['binding']['equality']['type'])}" for rule in given["constraints"]]
        return angled(parts)

    def lifetime(self, name: str) -> str:
        return self.elided if name == "'_" and self.elided else name

    def returning(self, output: Json) -> str:
        return f" -> {self.type(output)}" if output else ""

    def bounds(self, bounds: Json) -> str:
        def one(bound: Json) -> str:
            if "outlives" in bound:
                return self.lifetime(bound["outlives"])
            maybe = "?" if bound["trait_bound"]["modifier"] == "maybe" else ""
            return maybe + self.path(bound["trait_bound"]["trait"])

        return " + ".join(map(one, bounds))

    def type(self, type_: Json) -> str:
        [(kind, inner)] = type_.items()
        match kind:
            case "primitive":
                return str(inner)
            case "generic":
                return self.owner if inner == "Self" else str(inner)
            case "resolved_path":
                return self.path(inner)
            case "tuple":
                return f"({''.join(self.type(part) + ',' for part in inner)})"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "impl_trait":
                return f"impl {self.bounds(inner)}"
            case "dyn_trait":
                parts = [self.path(part["trait"]) for part in inner["traits"]]
                return "dyn " + " + ".join(parts + ([self.lifetime(inner["lifetime"])] if inner["lifetime"] else []))
            case "borrowed_ref":
                target = self.type(inner["type"])
                if target.startswith(("dyn", "impl")) and " + " in target:
                    target = f"({target})"
                return f"&{inner['lifetime'] or self.elided} {'mut ' if inner['is_mutable'] else ''}{target}"
        raise NotImplementedError(type_)

    def parameters(self, *generics: Json) -> list[str]:
        lifetimes, types = [], []
        for group in generics:
            if group["where_predicates"]:
                raise NotImplementedError(group)
            for parameter in group["params"]:
                kind = parameter["kind"]
                if "lifetime" in kind:
                    lifetimes.append(parameter["name"])
                elif not kind["type"]["is_synthetic"]:
                    bounds = self.bounds(kind["type"]["bounds"])
                    types.append(f"{parameter['name']}: {bounds}" if bounds else parameter["name"])
        return lifetimes + types


def function(crate: Crate, item: Json, name: str, callee: str, outer: Json) -> str:
    """A function with the released signature, which calls today's."""
    inner = item["inner"]["function"]
    inputs = inner["sig"]["inputs"]
    parameters = crate.parameters(outer, inner["generics"])
    declared = [f"a{i}: {crate.type(type_)}" for i, (_, type_) in enumerate(inputs)]
    if inputs and inputs[0][0] == "self" and inputs[0][1].get("borrowed_ref", {"lifetime": True})["lifetime"] is None:
        # What a method returns borrows from `self`, which a free function has to spell out.
        crate.elided = "'own"
        parameters.insert(0, "'own")
        declared[0] = f"a0: {crate.type(inputs[0][1])}"
    output = crate.returning(inner["sig"]["output"])
    crate.elided = ""
    qualifier = "const " if inner["header"]["is_const"] else ""
    call = f"{callee}({', '.join(f'a{i}' for i in range(len(inputs)))})"
    return f"{qualifier}fn {name}{angled(parameters)}({', '.join(declared)}){output} {{ {call} }}"


def applied(crate: Crate, item: Json, generics: Json) -> str:
    return f"{crate.own(item)}{angled([parameter['name'] for parameter in generics['params']])}"


def is_open(item: Json) -> bool:
    return "non_exhaustive" in item["attrs"]


def structure(crate: Crate, item: Json) -> Iterator[str]:
    """Reads each public field, and builds a literal where users can."""
    inner, name = item["inner"]["struct"], snake(item["name"])
    kind, own, path = inner["kind"], applied(crate, item, inner["generics"]), crate.own(item)
    parameters = angled(crate.parameters(inner["generics"]))
    if kind == "unit":
        yield f"fn build_{name}() -> {own} {{ {path} }}"
        return
    fields = crate.items(kind["tuple"] if "tuple" in kind else kind["plain"]["fields"])
    is_whole = None not in kind["tuple"] if "tuple" in kind else not kind["plain"]["has_stripped_fields"]
    types = [crate.type(field["inner"]["struct_field"]) for field in fields]
    if is_whole and not is_open(item):
        declared = ", ".join(f"a{i}: {type_}" for i, type_ in enumerate(types))
        given = ", ".join(f"{field['name']}: a{i}" for i, field in enumerate(fields))
        yield f"fn build_{name}{parameters}({declared}) -> {own} {{ {path} {{ {given} }} }}"
    elif fields:
        reads = "".join(f"let _: {type_} = x.{field['name']};" for field, type_ in zip(fields, types, strict=True))
        yield f"fn read_{name}{parameters}(x: {own}) {{ {reads} }}"


def enumeration(crate: Crate, item: Json) -> Iterator[str]:
    """Matches each variant with the types of its fields, exhaustively where users can."""
    inner, arms = item["inner"]["enum"], []
    for variant in crate.items(inner["variants"]):
        kind, path = variant["inner"]["variant"]["kind"], f"{crate.own(item)}::{variant['name']}"
        fields = [] if kind == "plain" else crate.items(kind["tuple"] if "tuple" in kind else kind["struct"]["fields"])
        if kind == "plain":
            pattern = path
        elif "tuple" in kind:
            pattern = f"{path}({', '.join(f'a{i}' for i in range(len(fields)))})"
        else:
            bound = [f"{field['name']}: a{i}" for i, field in enumerate(fields)]
            pattern = f"{path} {{ {', '.join(bound)} }}"
        reads = [f"let _: {crate.type(field['inner']['struct_field'])} = a{i};" for i, field in enumerate(fields)]
        arms.append(f"{pattern} => {{ {''.join(reads)} }}")
    if is_open(item):
        arms.append("_ => {}")
    parameters, own = angled(crate.parameters(inner["generics"])), applied(crate, item, inner["generics"])
    yield f"fn match_{snake(item['name'])}{parameters}(x: {own}) {{ match x {{ {' '.join(arms)} }} }}"


def implementations(crate: Crate, item: Json, inner: Json) -> Iterator[str]:
    """The methods and constants of a type, and the traits that it has, automatic ones included."""
    name, traits = snake(item["name"]), []
    examples = ["'static" if "lifetime" in parameter["kind"] else "()" for parameter in inner["generics"]["params"]]
    example = f"{crate.own(item)}{angled(examples)}"
    for block in (block["inner"]["impl"] for block in crate.items(inner["impls"])):
        if (
            block["blanket_impl"]
            or block["is_negative"]
            or block["for"].get("resolved_path", {}).get("id") != item["id"]
        ):
            continue
        crate.owner = crate.type(block["for"])
        if block["trait"]:
            if block["trait"]["path"].split("::")[-1] not in UNSTABLE:
                crate.elided = "'static"
                traits.append(crate.path(block["trait"]).replace("'de", "'static"))
                crate.elided = ""
            continue
        generics = block["generics"]
        if "'_" in crate.owner:
            crate.owner = crate.owner.replace("'_", "'held")
            generics = {**generics, "params": [{"name": "'held", "kind": {"lifetime": {}}}, *generics["params"]]}
        for member in crate.items(block["items"]):
            callee = f"{crate.own(item)}::{member['name']}"
            # Serde makes these of its own accord, for a type that wraps what it derives.
            if member["name"] in {"serialize", "deserialize"}:
                continue
            if "function" in member["inner"]:
                yield function(crate, member, f"{name}_{member['name']}", callee, generics)
            else:
                yield f"const _: {crate.type(member['inner']['assoc_const']['type'])} = {callee};"
    if traits:
        yield f"fn traits_of_{name}() where {example}: {' + '.join(sorted(traits))} {{}}"


def trait(crate: Crate, item: Json) -> Iterator[str]:
    """Calls each method, and implements the trait with those that it requires."""
    inner, name, path = item["inner"]["trait"], snake(item["name"]), crate.own(item)
    bound = {"trait_bound": {"modifier": "none", "trait": {"id": item["id"], "args": None}}}
    generic = {"name": "Own", "kind": {"type": {"is_synthetic": False, "bounds": [bound]}}}
    required = []
    for member in crate.items(inner["items"]):
        crate.owner = "Own"
        outer = {"params": [generic], "where_predicates": []}
        yield function(crate, member, f"{name}_{member['name']}", f"<Own as {path}>::{member['name']}", outer)
        signature, crate.owner = member["inner"]["function"]["sig"], "Self"
        if not member["inner"]["function"]["has_body"]:
            inputs = ", ".join(f"{own}: {crate.type(type_)}" for own, type_ in signature["inputs"])
            required.append(f"fn {member['name']}({inputs}){crate.returning(signature['output'])} {{ unreachable!() }}")
    # A trait with hidden methods is not for users to implement, and is never an object.
    if inner["is_dyn_compatible"]:
        yield f"struct Own{item['name']}; impl {path} for Own{item['name']} {{ {' '.join(required)} }}"
        yield f"fn {name}_object(x: &dyn {path}) {{}}"


def record(crate: Crate, item: Json) -> Iterator[str]:
    [(kind, inner)] = item["inner"].items()
    name, path = snake(item["name"]), crate.own(item)
    match kind:
        case "function":
            yield function(crate, item, name, path, {"params": [], "where_predicates": []})
        case "constant":
            yield f"const _: {crate.type(inner['type'])} = {path};"
        case "type_alias":
            parameters, own = angled(crate.parameters(inner["generics"])), applied(crate, item, inner["generics"])
            yield f"fn alias_{name}{parameters}(x: {own}) -> {crate.type(inner['type'])} {{ x }}"
        case "trait":
            yield from trait(crate, item)
        case "struct" | "enum":
            yield from structure(crate, item) if kind == "struct" else enumeration(crate, item)
            yield from implementations(crate, item, inner)
        case _:
            raise NotImplementedError(kind)


def main(release: str, documents: list[str]) -> None:
    fronts: dict[str, str] = {}
    crates = [Crate(json.loads(Path(document).read_text()), fronts) for document in sorted(documents)]
    for facade in FACADES:
        fronts |= next(crate for crate in crates if crate.name == facade).foreign()
    print(HEAD.format(release))
    for crate in crates:
        items = [item for item in crate.exported() if crate.promises(item)]
        if not items:
            continue
        print(f"mod {crate.name.removeprefix('safeset_')} {{")
        for item in items:
            print("\n".join(record(crate, item)), end="\n\n")
        print("}\n")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
