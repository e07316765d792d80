from windyield.api.base import ProjectBase


class MonthlyMethods(ProjectBase):
    pass
