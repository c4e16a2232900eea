! Follows the text of a namelist group, and knows which member each value belongs to.
module groups
  use list_values
  implicit none

  ! The values after one `designator =`.
  type :: assignment
    ! The designator, as a range of the record, and its entry in `members`, or 0.
    integer :: first = 1, last = 0, member = 0
    integer :: values = 0
  end type assignment

contains

  pure integer function after_name(io, from)
    type(statement), intent(in) :: io
    integer, intent(in) :: from

    after_name = from
    do while (is_name_character(peek(io, after_name)))
      after_name = after_name + 1
    end do
  end function after_name

  pure integer function find_member(parent, name)
    integer, intent(in) :: parent
    character(*), intent(in) :: name

    find_member = parent + 1
    do while (find_member <= members(parent)%last)
      if (same_letters(members(find_member)%name(:len_trim(members(find_member)%name)), name)) return
      find_member = members(find_member)%last + 1
    end do
    find_member = 0
  end function find_member

  ! Reads a designator at `from`. `equals` is the place of its `=`, or 0 if there is no designator.
  pure subroutine find_designator(io, from, next, equals)
    type(statement), intent(in) :: io
    integer, intent(in) :: from
    type(assignment), intent(out) :: next
    integer, intent(out) :: equals
    integer :: at, component, closer
    character :: c

    equals = 0
    if (.not. is_letter(peek(io, from))) return
    at = after_name(io, from)
    c = peek(io, after_blanks(io, at))
    if (c /= '=' .and. c /= '(' .and. c /= '%' .and. c /= '+') return
    next%first = from
    next%member = find_member(io%group, io%record%chars(from:at - 1))
    do
      next%last = at - 1
      at = after_blanks(io, at)
      if (peek(io, at) == '(') then
        closer = index(io%record%chars(at:io%record%length), ')')
        if (closer == 0) return
        at = at + closer
      else if (peek(io, at) == '%' .or. (peek(io, at) == '+' .and. is_letter(peek(io, at + 1)))) then
        ! A name that is no member is a parent component, whose own components come first.
        component = after_blanks(io, at + 1)
        at = after_name(io, component)
        if (next%member == 0) cycle
        component = find_member(next%member, io%record%chars(component:at - 1))
        if (component > 0) next%member = component
      else
        exit
      end if
    end do
    if (peek(io, at) == '=') equals = at
  end subroutine find_designator

  pure logical function starts_designator(io, from)
    type(statement), intent(in) :: io
    integer, intent(in) :: from
    type(assignment) :: ignored
    integer :: equals

    call find_designator(io, from, ignored, equals)
    starts_designator = equals > 0
  end function starts_designator

  ! Finds the member of intrinsic type that takes the next value of an assignment, how many values
  ! it has taken, and how many it can still take.
  pure subroutine find_leaf(current, leaf, taken, room)
    type(assignment), intent(in) :: current
    integer, intent(out) :: leaf, taken, room

    leaf = current%member
    taken = current%values
    room = huge(room)
    do while (members(leaf)%last > leaf) ! only for structures
      taken = mod(taken, max(members(leaf)%each, 1))
      leaf = leaf + 1
      do while (taken >= members(leaf)%total)
        taken = taken - members(leaf)%total
        leaf = members(leaf)%last + 1
      end do
      room = members(leaf)%total - taken
    end do
  end subroutine find_leaf

  ! Whether the value after so many more is a string or a logical.
  pure logical function text_follows(current, values)
    type(assignment), intent(in) :: current
    integer, intent(in) :: values
    integer :: leaf, taken, room

    text_follows = .false.
    if (members(current%member)%sort /= derived_item) return
    call find_leaf(assignment(member=current%member, values=current%values + values), leaf, taken, room)
    text_follows = members(leaf)%sort == character_item .or. members(leaf)%sort == logical_item
  end function text_follows

end module groups
