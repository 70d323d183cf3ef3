"""Holds replies to the OpenAPI document."""

import re

import jsonschema

from daemon import API


class Contract:
    def __init__(self, document):
        self.document = document
        self.resolver = jsonschema.RefResolver.from_schema(document)

    def follow(self, item):
        return self.resolver.resolve(item["$ref"])[1] if "$ref" in item else item

    def validate(self, value, schema):
        resolver = jsonschema.RefResolver.from_schema(self.document)
        jsonschema.Draft202012Validator(schema, resolver=resolver).validate(value)

    def operation(self, method, path):
        for template, operations in self.document["paths"].items():
            if re.fullmatch(API + re.sub(r"\{\w+\}", "[^/]+", template), path.split("?")[0]):
                return operations.get(method.lower())
        return None

    def check(self, method, path, reply):
        if method == "HEAD" or not path.startswith(API):
            return
        operation = self.operation(method, path)
        if operation is None:
            assert reply.status in (404, 405), f"{method} {path} is not documented"
            self.validate(reply.json, {"$ref": "#/components/schemas/Problem"})
            return
        responses = operation["responses"]
        assert str(reply.status) in responses, f"{method} {path}: undocumented {reply}"
        content = self.follow(responses[str(reply.status)]).get("content")
        if content is None:
            assert reply.body == b""
        elif "*/*" not in content:
            media = content[reply.headers["Content-Type"]]
            if "schema" in media:
                self.validate(reply.json, media["schema"])
