from windyield.api.base import ProjectBase


class DemoMethods(ProjectBase):
    pass
