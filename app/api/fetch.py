from windyield.api.base import ProjectBase


class FetchMethods(ProjectBase):
    pass
