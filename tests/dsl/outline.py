"""Syntax trees and plans as compact text, for snapshots and assertions."""

from attrs import fields, has

from dsl.plan import expressions as e
from dsl.plan.rulebook import Plan

WIDTH = 110


def phrase_outline(phrase):
    if phrase.children:
        return f"({phrase.kind} {' '.join(map(phrase_outline, phrase.children))})"
    if phrase.kind == "text":
        return f'"{phrase.text}"'
    return phrase.text if phrase.kind in ("keyword", "symbol") else f"{phrase.kind}:{phrase.text}"


def tree_outline(statements, indent=""):
    lines = []
    for statement in statements:
        lines += [f"     {indent}{phrase_outline(note)}" for note in statement.notes]
        lines.append(f"{statement.span.line:>3}  {indent}{phrase_outline(statement.head)}")
        lines += tree_outline(statement.body, indent + "  ").splitlines()
    return "\n".join(lines)


def type_outline(type_):
    return " ".join(filter(None, [type_.kind, type_.currency, "each" if type_.per_security else None]))


def formula(node):
    """With brackets around every operation, and each conversion as `→USD(…)`."""
    match node:
        case e.Constant():
            return plan_outline(node.value)
        case e.ListOf():
            return f"[{', '.join(map(formula, node.items))}]"
        case e.Name():
            return node.name
        case e.Unary():
            return f"({node.operator} {formula(node.operand)})"
        case e.Binary():
            return f"({formula(node.left)} {node.operator} {formula(node.right)})"
        case e.Conditional():
            return f"({formula(node.value)} if {formula(node.condition)} else {formula(node.otherwise)})"
        case e.Converted():
            return f"→{node.type.currency}({formula(node.operand)})"
    parts = [*map(formula, node.arguments), *map(plan_outline, filter(None, [node.window])), *node.options]
    parts += [f"every {plan_outline(node.every)}"] if node.every else []
    parts += [f"per {formula(group)}" for group in node.per]
    parts += [f"among {formula(node.among)}"] if node.among else []
    return f"<{node.function}>({', '.join(parts)})"


def plan_outline(part, indent=""):
    """Leaves out positions, and every attribute that has its default."""
    if isinstance(part, e.Expression):
        return f"{formula(part)}: {type_outline(part.type)}"
    if isinstance(part, e.Type):
        return type_outline(part)
    if isinstance(part, e.Duration):
        return f"{part.count} {part.unit}"
    if isinstance(part, Plan) and indent:
        return f"<plan of {part.index.name}>"
    inner = indent + "  "
    if isinstance(part, tuple):
        return _wrapped("[", [plan_outline(item, inner) for item in part], "]", indent)
    if has(type(part)):
        values = ((field, getattr(part, field.name)) for field in fields(type(part)) if field.eq)
        shown = [f"{f.name}={plan_outline(v, inner)}" for f, v in values if v not in (f.default, None, ())]
        return _wrapped(f"{type(part).__name__}(", shown, ")", indent)
    return repr(part) if isinstance(part, str) else str(part)


def _wrapped(opening, items, closing, indent):
    line = f"{opening}{', '.join(items)}{closing}"
    if len(indent + line) <= WIDTH and "\n" not in line:
        return line
    return "".join([opening, *(f"\n{indent}  {item}," for item in items), f"\n{indent}{closing}"])
