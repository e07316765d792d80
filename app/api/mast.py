from windyield.api.base import ProjectBase


class MastMethods(ProjectBase):
    pass
