package = 'burrow'
version = 'scm-1'
source = {
    url = '/dev/null',
}
description = {
    summary = "Burrow's Cartridge application",
    license = 'MIT',
}
dependencies = {
    'tarantool',
    'lua >= 5.1',
    'cartridge == 2.17.2-1',
    'migrations == 1.1.0-1',
}
build = {
    type = 'none',
}
