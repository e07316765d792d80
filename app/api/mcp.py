from windyield.api.base import ProjectBase


class McpMethods(ProjectBase):
    pass
