# The eight further built-in systems, each with its own question and abstraction.
version: 1
system: [room-heating, building, anaesthesia, parking, van-der-pol, river-crossing, air3d, dubins-track]
figures:
  - {kind: value, name: room-heating, where: {system: room-heating}}
  - {kind: value, name: building, where: {system: building}}
  - {kind: value, name: anaesthesia, where: {system: anaesthesia}}
  - {kind: value, name: parking, where: {system: parking}}
  - {kind: value, name: van-der-pol, where: {system: van-der-pol}}
  - {kind: value, name: river-crossing, where: {system: river-crossing}}
  - {kind: value, name: air3d, where: {system: air3d}}
  - {kind: value, name: dubins-track, where: {system: dubins-track}}
