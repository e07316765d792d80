from windyield.api.base import ProjectBase


class TurbineMethods(ProjectBase):
    pass
