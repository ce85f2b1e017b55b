addNTA('office.corp')
