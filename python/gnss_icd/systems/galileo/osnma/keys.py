# SPDX-License-Identifier: GPL-3.0-or-later
"""The Merkle trees and public keys that a receiver trusts, and their files."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

from gnss_icd.errors import InputError
from gnss_icd.messages.authentication import KeyFile

TREE_LEVELS = 4
P256, P521, ALERT = 1, 3, 4
"""The values of NPKT."""
POINT_BYTES = {P256: 33, P521: 67}


@dataclass(frozen=True)
class PublicKey:
    key_id: int
    point: bytes
    """Compressed."""

    @property
    def kind(self) -> int:
        return P256 if len(self.point) == POINT_BYTES[P256] else P521

    @property
    def signature_bytes(self) -> int:
        return 2 * (len(self.point) - 1)

    @property
    def leaf(self) -> bytes:
        return bytes([self.kind << 4 | self.key_id]) + self.point

    def has_signed(self, message: bytes, signature: bytes) -> bool:
        from cryptography.exceptions import InvalidSignature
        from cryptography.hazmat.primitives import hashes
        from cryptography.hazmat.primitives.asymmetric import ec, utils

        half, digest = len(signature) // 2, hashes.SHA256 if self.kind == P256 else hashes.SHA512
        r, s = (int.from_bytes(each, "big") for each in (signature[:half], signature[half:]))
        try:
            self.on_curve().verify(utils.encode_dss_signature(r, s), message, ec.ECDSA(digest()))
        except InvalidSignature:
            return False
        return True

    def on_curve(self) -> Any:
        """Raises a ValueError if the point does not lie on it."""
        from cryptography.hazmat.primitives.asymmetric import ec

        curve = ec.SECP256R1() if self.kind == P256 else ec.SECP521R1()
        return ec.EllipticCurvePublicKey.from_encoded_point(curve, self.point)


def tree_root(leaf: bytes, place: int, siblings: Iterable[bytes]) -> bytes:
    node = hashlib.sha256(leaf).digest()
    for level, other in enumerate(siblings):
        node = hashlib.sha256(other + node if place >> level & 1 else node + other).digest()
    return node


@dataclass
class Keys:
    roots: list[bytes] = field(default_factory=list)
    public: list[PublicKey] = field(default_factory=list)
    retired: set[bytes] = field(default_factory=set)
    """Roots, points and chains' patterns that were replaced or revoked. No file brings one back."""

    @classmethod
    def of(cls, files: Sequence[KeyFile], saved: Mapping[str, Any]) -> "Keys":
        keys = cls(retired={*map(bytes.fromhex, saved.get("retired", ()))})
        roots = [*map(bytes.fromhex, saved.get("merkle_roots", ()))]
        public = [
            PublicKey(int(each["key_id"]), bytes.fromhex(each["point"]))
            for each in saved.get("public_keys", ())
        ]
        for own_roots, own_keys in map(_read, files):
            roots, public = roots + own_roots, public + own_keys
        keys.roots = [each for each in dict.fromkeys(roots) if each not in keys.retired]
        for each in public:
            each.on_curve()
            keys.add(each)
        return keys

    def add(self, key: PublicKey) -> bool:
        """Returns whether it is new."""
        if is_new := key not in self.public and key.point not in self.retired:
            self.public.append(key)
        return is_new

    def retire(self, keys: Iterable[PublicKey]) -> None:
        self.retired |= {each.point for each in keys}
        self.public = [each for each in self.public if each.point not in self.retired]

    def retire_all(self) -> None:
        self.retire(self.public)
        self.retired.update(self.roots)
        self.roots = []

    def saved(self) -> dict[str, Any]:
        return {
            "merkle_roots": [each.hex() for each in self.roots],
            "public_keys": [{"key_id": e.key_id, "point": e.point.hex()} for e in self.public],
            "retired": sorted(each.hex() for each in self.retired),
        }


def _read(file: KeyFile) -> tuple[list[bytes], list[PublicKey]]:
    name, data = file
    try:
        document = ElementTree.fromstring(data.strip(b" \t\r\n") if b"\0" not in data else data)
        nodes = {
            (int(_text(e, "j")), int(_text(e, "i"))): bytes.fromhex(_text(e, "x_ji"))
            for e in document.iter("TreeNode")
        }
        keys = {int(_text(each, "i")): _public_key(each) for each in document.iter("PublicKey")}
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        cause = f"{name} is not the XML of an OSNMA Merkle tree or public key ({error})"
        raise InputError(f"{cause}; the European GNSS Service Centre publishes them") from None
    root = nodes.get((TREE_LEVELS, 0))
    if not (root or keys) or (nodes and len(root or b"") != hashlib.sha256().digest_size):
        raise InputError(f"{name} holds neither the root of an OSNMA Merkle tree nor a public key")
    for place, key in keys.items():
        siblings = [nodes.get((n, place >> n ^ 1), b"") for n in range(TREE_LEVELS)]
        if all(siblings) and tree_root(key.leaf, place, siblings) != root:
            raise InputError(f"{name} is damaged: public key {key.key_id} is not of its tree")
    return [root] if root else [], [*keys.values()]


def _text(element: ElementTree.Element, tag: str) -> str:
    if (text := element.findtext(tag)) is None:
        raise ValueError(f"its {element.tag} has no {tag}")
    return text.strip()


def _public_key(element: ElementTree.Element) -> PublicKey:
    key = PublicKey(int(_text(element, "PKID")), bytes.fromhex(_text(element, "point")))
    if key.key_id not in range(16) or len(key.point) not in POINT_BYTES.values():
        raise ValueError(f"public key {key.key_id} has a wrong ID or length")
    key.on_curve()
    return key


def tree_file(key: PublicKey, siblings: Sequence[bytes]) -> bytes:
    """As the service centre lays it out, for a tree whose first leaf is this P-256 key."""

    def add(parent: ElementTree.Element, tag: str, **children: object) -> ElementTree.Element:
        element = ElementTree.SubElement(parent, tag)
        for name, value in children.items():
            text = value.hex().upper() if isinstance(value, bytes) else str(value)
            ElementTree.SubElement(element, name).text = text
        return element

    document = ElementTree.Element("signalData")
    tree = add(add(document, "body"), "MerkleTree", State="Test", N=16, HashFunction="SHA-256")
    kind, bits = "ECDSA P-256/SHA-256", 8 * len(key.point)
    add(tree, "PublicKey", i=0, PKID=key.key_id, lengthInBits=bits, point=key.point, PKType=kind)
    root = tree_root(key.leaf, 0, siblings)
    for j, node in enumerate([*siblings, root]):
        add(tree, "TreeNode", j=j, i=int(j < TREE_LEVELS), lengthInBits=256, x_ji=node)
    return bytes(ElementTree.tostring(document, "utf-8", xml_declaration=True)) + b"\n"
