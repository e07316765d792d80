from windyield.api.base import ProjectBase


class OperatingMethods(ProjectBase):
    pass
