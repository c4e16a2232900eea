! Splits list-directed and namelist input into values, and finds the unit name after one.
module list_values
  use records
  use unit_names
  implicit none

  ! In place of the distance to the next character or logical item.
  integer, parameter :: no_text = huge(1)

contains

  ! The character at a place in the record; past its end, a line feed.
  pure character function peek(io, at)
    type(statement), intent(in) :: io
    integer, intent(in) :: at

    peek = line_feed
    if (at <= io%record%length) peek = io%record%chars(at:at)
  end function peek

  pure integer function after_blanks(io, from)
    type(statement), intent(in) :: io
    integer, intent(in) :: from

    do after_blanks = from, io%record%length
      select case (iachar(io%record%chars(after_blanks:after_blanks)))
      case (iachar(' '), iachar(tab), iachar(carriage_return), iachar(line_feed))
      case default
        return
      end select
    end do
  end function after_blanks

  pure logical function is_separator(io, c)
    type(statement), intent(in) :: io
    character, intent(in) :: c
    character(3) :: sample
    integer :: a, b, status

    ! Some compilers take a semicolon in either decimal mode, and others only in a namelist.
    is_separator = c == merge(';', ',', has_decimal_comma(io)) .or. (c == ';' .and. io%in_group)
    if (is_separator .or. c /= ';') return
    sample = '1;2'
    read (sample, *, iostat=status) a, b
    is_separator = status == 0
  end function is_separator

  ! Where the characters from `from` on meet a blank, a separator or a slash.
  pure integer function after_token(io, from)
    type(statement), intent(in) :: io
    integer, intent(in) :: from

    do after_token = from, io%record%length
      select case (iachar(io%record%chars(after_token:after_token)))
      case (iachar(' '), iachar(tab), iachar(carriage_return), iachar(line_feed), iachar('/'))
        return
      case (iachar(','), iachar(';'))
        if (is_separator(io, peek(io, after_token))) return
      end select
    end do
  end function after_token

  ! Moves on to the next value and leaves it in `io%value`, which is empty for a null value.
  subroutine next_value(io, sort)
    type(statement), intent(inout) :: io
    integer, intent(in) :: sort
    integer :: at, times
    character :: c

    if (io%repeats > 0) then
      io%repeats = io%repeats - 1
      return
    end if
    io%value%length = 0
    io%word%length = 0
    io%has_stray_word = .false.
    do
      if (io%is_ended .or. io%status /= 0) return
      io%at = after_blanks(io, io%at)
      c = peek(io, io%at)
      if (c == line_feed) then
        call next_record(io)
      else if (c == '/') then
        io%is_ended = .true.
      else if (is_separator(io, c)) then
        io%at = io%at + 1
        if (io%is_separated .or. io%in_group) return
        io%is_separated = .true.
      else
        exit
      end if
    end do

    io%is_separated = .false.
    io%value_start = io%at
    at = io%at
    call take_number(io%record%chars(:io%record%length), at, times)
    if (times > 0 .and. peek(io, at) == '*') then
      io%repeats = times - 1
      io%at = at + 1
      c = peek(io, io%at)
    end if
    if ((c == '"' .or. c == "'") .and. (sort == character_item .or. io%in_group)) then
      call take_enclosed(io, c)
    else if (c == '(' .and. (sort == complex_item .or. io%in_group)) then
      call take_enclosed(io, ')')
    end if
    at = after_token(io, io%at)
    call append(io%value, io%record%chars(io%at:at - 1))
    io%at = at
    if (io%status /= 0) io%value%length = 0
  end subroutine next_value

  ! Takes a string or a complex value, which may run over several records.
  subroutine take_enclosed(io, closer)
    type(statement), intent(inout) :: io
    character, intent(in) :: closer
    integer :: found

    do
      call append(io%value, peek(io, io%at))
      io%at = io%at + 1
      do
        found = index(io%record%chars(io%at:io%record%length), closer)
        if (found > 0) exit
        if (io%in_group) return
        call append(io%value, io%record%chars(io%at:io%record%length))
        call next_record(io)
        if (io%status /= 0) return
      end do
      call append(io%value, io%record%chars(io%at:io%at + found - 1))
      io%at = io%at + found
      if (closer == ')' .or. peek(io, io%at) /= closer) return
    end do
  end subroutine take_enclosed

  ! The word that follows the value on its line, as a range of the record. It may be empty.
  pure subroutine find_word(io, first, last)
    type(statement), intent(in) :: io
    integer, intent(out) :: first, last
    character :: c

    c = line_feed
    do first = io%at, io%record%length
      c = io%record%chars(first:first)
      if (iachar(c) /= iachar(' ') .and. c /= tab) exit
    end do
    last = first - 1
    if (.not. (is_letter(c) .or. ichar(c) > 127 .or. c == '%' .or. c == '[')) return
    do
      last = after_token(io, last + 1) - 1
      if (peek(io, last + 1) /= '/') return
      if (is_blank(peek(io, last + 2))) return
      last = last + 1
    end do
  end subroutine find_word

  ! Settles `name`, which comes in as that of the item's previous value. `text_in` is the least
  ! number of values between this one and a character or logical item.
  pure subroutine take_name(io, item, family, name, text_in)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: item
    integer, intent(in) :: family, text_in
    integer, intent(inout) :: name
    integer :: first, last, found
    logical :: is_new

    ! The values of `r*c` share one word.
    is_new = io%word%length == 0
    last = io%at - 1
    if (is_new) then
      call find_word(io, first, last)
      call replace(io%word, io%record%chars(first:last))
    end if
    if (io%word%length == 0) then
      if (name == name_required) call refuse_word(io, item, family)
      return
    end if
    found = find_name(family, io%word%chars(:io%word%length))
    if (is_accepted(found)) then
      name = found
      io%at = last + 1
      io%has_stray_word = .false.
    else if (.not. is_new .or. name == name_required .or. found > 0) then
      call refuse_word(io, item, family)
    else if (is_number_word(io%word%chars(:io%word%length))) then
      io%word%length = 0
    else if (text_in <= io%repeats .and. .not. runs_on(family, io%word%chars(:io%word%length))) then
      io%word%length = 0
      io%has_stray_word = .true.
    else
      call refuse_word(io, item, family)
    end if
  end subroutine take_name

  pure logical function is_number_word(word)
    character(*), intent(in) :: word
    integer :: last

    last = scan(word, '(/') - 1
    if (last < 0) last = len(word)
    is_number_word = same_letters(word(:last), 'nan') .or. same_letters(word(:last), 'inf') &
      .or. same_letters(word(:last), 'infinity')
  end function is_number_word

  ! Whether the word is a name of the family with more after it, as `km/hour` is.
  pure logical function runs_on(family, word)
    integer, intent(in) :: family
    character(*), intent(in) :: word

    runs_on = find_name(family, word(:max(scan(word, '/*^') - 1, 0))) > 0
  end function runs_on

end module list_values
