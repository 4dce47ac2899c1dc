std = 'luajit'
max_line_length = 120
exclude_files = { 'cluster/.rocks', 'node_modules' }
read_globals = {
    box = { other_fields = true, read_only = false },
    os = { fields = { 'environ', 'setenv' } },
    package = { fields = { 'search', 'searchroot', 'setsearchroot' } },
    table = { fields = { 'copy', 'deepcopy' } },
}
