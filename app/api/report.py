from windyield.api.base import ProjectBase


class ReportMethods(ProjectBase):
    pass
