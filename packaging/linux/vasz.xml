<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-vass">
    <comment>VASS model</comment>
    <sub-class-of type="text/plain"/>
    <icon name="vasz"/>
    <glob pattern="*.vass"/>
  </mime-type>
</mime-info>
